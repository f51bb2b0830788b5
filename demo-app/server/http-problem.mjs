import { z } from 'zod';

/** Thrown by a route to answer with this status and `{ message }`. */
export class HttpProblem extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** A 422 whose body also has `errors`, the messages for each field. */
export class InvalidFields extends HttpProblem {
  constructor(errors) {
    super(422, Object.values(errors).flat().join(' '));
    this.errors = errors;
  }
}

/** Express error handler. Input that fails a schema is a 400 that names the field. */
export function answerWithProblem(error, request, response, next) {
  if (response.headersSent) return next(error);
  const problem =
    error instanceof z.ZodError ? new HttpProblem(400, z.prettifyError(error)) : error;
  if (!problem.status) console.error(problem);
  response.status(problem.status ?? 500).json({ message: problem.message, errors: problem.errors });
}
