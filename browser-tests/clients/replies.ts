import type { Reply } from './answer-server';

/** Carries the change out, and answers with what `shape` makes of the record. */
export const saved =
  (status: number, shape = (row): unknown => row): Reply =>
  ({ response, write }) =>
    response.status(status).json(shape(write()));

/** Carries the change out, and then replies so. */
export const savedBut =
  (reply: Reply): Reply =>
  (exchange) => {
    exchange.write();
    return reply(exchange);
  };

export const json =
  (status: number, body: unknown = { message: 'No' }, headers = {}): Reply =>
  ({ response }) =>
    response.status(status).set(headers).json(body);

export const text =
  (status: number, type: string, body: string): Reply =>
  ({ response }) =>
    response.status(status).type(type).send(body);

export const empty =
  (status: number): Reply =>
  ({ response }) =>
    response.status(status).end();

/** A proxy's or a framework's own page. */
export const errorPage = (status: number) =>
  text(status, 'html', `<!DOCTYPE html>\n<html><h1>Error ${status}</h1></html>`);

export const redirect =
  (path: string): Reply =>
  ({ response }) =>
    response.redirect(302, path);

export const refusal =
  (status: number): Reply =>
  ({ refuse }) =>
    refuse(status);

export const hangUp: Reply = ({ response }) => response.socket.destroy();

export const silence: Reply = () => undefined;

/** Promises more bytes than come. */
export const breakOff =
  (start: string): Reply =>
  ({ response }) =>
    response
      .writeHead(200, { 'Content-Type': 'application/json', 'Content-Length': 1000 })
      .write(start, () => response.socket.end());
