import { Router } from 'express';
import { z } from 'zod';
import { accountOf } from './accounts.mjs';
import { HttpProblem, InvalidFields } from './http-problem.mjs';
import { idempotently } from './idempotency.mjs';

/** The HTTP face of the `HelpDesk` and the `Profiles`. */
export function deskRoutes(accounts, desk, profiles) {
  const once = idempotently();
  const read = (act) => (request, response) =>
    response.json(act(request, accounts.check(accountOf(request))));
  const write = (status, act) => (request, response) => {
    const account = accounts.check(accountOf(request));
    const answer = once(account, request.get('Idempotency-Key'), () => act(request, account));
    response.status(status).json(answer);
  };

  return (
    Router()
      // Takes `page`, `size`, `status`, `search`, `assignee`, `sort` and `descending`. Gives `{ rows, total }`.
      .get(
        '/tickets',
        read(({ query }) => desk.search(searching.parse(query))),
      )
      .post(
        '/tickets',
        write(201, ({ body }) => desk.create(fieldsOf(newTicket, body).title)),
      )
      .post(
        '/tickets/assign',
        write(200, ({ body }) => {
          const { ids, assignee } = assigning.parse(body);
          return desk.assign(ids, assignee);
        }),
      )
      .get(
        '/tickets/:id',
        read((request) => desk.find(idOf(request))),
      )
      .patch(
        '/tickets/:id',
        write(200, (request) => desk.edit(idOf(request), ticketEdit.parse(request.body))),
      )
      .post(
        '/tickets/:id/votes',
        write(200, (request) => desk.vote(idOf(request))),
      )
      .get(
        '/tickets/:id/comments',
        read((request) => desk.commentsOn(idOf(request))),
      )
      .post(
        '/tickets/:id/comments',
        write(201, (request, account) =>
          desk.comment(idOf(request), account, fieldsOf(newComment, request.body).text),
        ),
      )
      .get(
        '/profile',
        read((_, account) => profiles.of(account)),
      )
      // Needs `If-Match: "<version>"`, and answers 412 to an old one.
      .patch(
        '/profile',
        write(200, (request, account) =>
          profiles.edit(account, fieldsOf(profileEdit, request.body), versionOf(request)),
        ),
      )
      // Renames the profile as another device would, so that one user can bring about a conflict.
      .post(
        '/profile/rename',
        write(200, (_, account) => {
          const [dayName, nightName] = ['Day shift', 'Night shift'];
          const name = profiles.of(account).name === nightName ? dayName : nightName;
          return profiles.edit(account, { name });
        }),
      )
  );
}

function idOf({ params }) {
  return z.object({ id: z.coerce.number().int() }).parse(params).id;
}

function versionOf(request) {
  const [, version] = /^"(\d+)"$/.exec(request.get('If-Match') ?? '') ?? [];
  if (!version) throw new HttpProblem(428, 'Send the version that you edited, as If-Match: "7".');
  return Number(version);
}

/** What a user has typed is refused field by field. A body of the wrong shape is a 400. */
function fieldsOf(schema, body) {
  const { data, error } = schema.safeParse(body);
  if (!error) return data;
  const { formErrors, fieldErrors } = z.flattenError(error);
  throw formErrors.length > 0 ? error : new InvalidFields(fieldErrors);
}

const text = (limit, ifMissing) =>
  z.string(ifMissing).trim().min(1, ifMissing).max(limit, `Use at most ${limit} characters.`);
const assignee = z.enum(['upper', 'lower']);

const searching = z.object({
  page: z.coerce.number().int().min(1).default(1),
  size: z.coerce.number().int().min(1).max(100).default(15),
  status: z.enum(['open', 'closed', 'all']).default('all'),
  search: z.string().default(''),
  assignee: assignee.optional(),
  sort: z.enum(['id', 'title', 'votes']).default('id'),
  descending: z.stringbool().default(true),
});
const newTicket = z.strictObject({ title: text(80, 'Give the ticket a title.') });
const ticketEdit = z.strictObject({ status: z.enum(['open', 'closed']) });
const assigning = z.strictObject({
  ids: z.array(z.int()).min(1).max(100),
  assignee: assignee.nullable(),
});
const newComment = z.strictObject({ text: text(500, 'Write a comment.') });
const profileEdit = z
  .strictObject({
    name: text(40, 'Give a name.'),
    email: z
      .email('Give an address such as depot@example.com.')
      .max(80, 'Use at most 80 characters.'),
  })
  .partial()
  .refine((fields) => Object.keys(fields).length > 0, 'Give at least one field.');
