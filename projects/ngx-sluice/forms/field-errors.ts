import {
  ɵisId as isId,
  ɵisPlainObject as isPlainObject,
  ɵorUndefined as orUndefined,
  ɵstatusOf as statusOf,
} from 'ngx-sluice/internal';
import { bodiesOf, MAX_CHARACTERS } from './error-bodies';
import { type ErrorPath, pathInResource, pathOfName, pathOfPointer } from './error-paths';

/**
 * What a server has against one field.
 *
 * @example
 * const tooMany: FieldError = { path: ['lines', 0, 'quantity'], message: 'At most 99.' };
 */
export interface FieldError {
  /** The names as the server spells them, and a number for a place in a list. It is empty for the whole record. */
  readonly path: readonly (string | number)[];
  /** The server's text, unaltered. Never show it as HTML. */
  readonly message: string;
}

/** Beyond these, a body is no refusal of a form. They also end a circle. */
const MAX_VALUES = 10_000;
const MAX_DEPTH = 32;

/** The members that may list one object for each error. */
const LISTS = ['errors', 'fieldErrors', 'violations', 'invalid-params', 'detail'];

/** For an error that names its field and says no more, as JSON:API allows. */
const NO_MESSAGE = 'Invalid value.';

/** FastAPI begins each location with the part of the request. */
const REQUEST_PARTS: unknown[] = ['body', 'query', 'path', 'header', 'cookie'];

/**
 * Reads the messages for fields from a failed request. It takes the errors of `HttpClient`, axios and remote
 * collections, also after an outbox has restored them, and any error with the body in `error`, `data`, `body`
 * or `json`. It never throws, and finds no messages in a body that has none of these shapes:
 *
 * | Server | Its body |
 * | --- | --- |
 * | Django REST Framework, Rails | `{ "title": ["…"] }`, with a 4xx status |
 * | Laravel, ASP.NET | `{ "errors": { "title": ["…"] } }` |
 * | Spring Boot, when set to include binding errors | `{ "errors": [{ "field": "title", "defaultMessage": "…" }] }` |
 * | JHipster | `{ "fieldErrors": [{ "field": "title", "message": "…" }] }` |
 * | FastAPI | `{ "detail": [{ "loc": ["body", "title"], "msg": "…" }] }` |
 * | JSON:API | `{ "errors": [{ "source": { "pointer": "/data/attributes/title" }, "detail": "…" }] }` |
 * | RFC 9457 | `{ "errors": [{ "pointer": "#/title", "detail": "…" }] }` |
 *
 * - A field named `base` or `non_field_errors` stands for its whole object, as in Rails and Django REST
 *   Framework.
 * - A body with more than 10,000 values, 32 levels or a million characters gives no messages.
 * - An error with an unread `Response`, as ky throws, gives none either. Have the handler return the
 *   response, in ky with `throwHttpErrors: false`.
 *
 * Where these rules do not suit your server, give `serverErrors` a reader of your own.
 *
 * @example
 * const error = { status: 422, error: { errors: { 'lines.0.quantity': ['At most 99.'] } } };
 * fieldErrors(error); // [{ path: ['lines', 0, 'quantity'], message: 'At most 99.' }]
 */
export function fieldErrors(error: unknown): readonly FieldError[] {
  for (const body of orUndefined(() => bodiesOf(error)) ?? []) {
    const found = orUndefined(() => errorsIn(body, statusOf(error)));
    if (found?.length) return found;
  }
  return [];
}

/** Throws at whatever has no known shape or is too large, since a part of a body's errors would pass for all. */
function errorsIn(body: unknown, status = 400): FieldError[] {
  const found: FieldError[] = [];
  let [values, characters] = [0, 0];

  function count(more: number, text = ''): void {
    values += more;
    characters += text.length;
    if (values > MAX_VALUES || characters > MAX_CHARACTERS) throw new RangeError();
  }

  function textOf(value: unknown): string | undefined {
    if (typeof value !== 'string') return undefined;
    count(0, value);
    return value;
  }

  function add(path: ErrorPath, message: string | undefined): void {
    if (message === undefined || path.length > MAX_DEPTH) throw new TypeError();
    if (message.trim()) found.push({ path, message });
  }

  /** Messages by field. Outside an `errors` member, only their being in lists tells them from any other text. */
  function readMap(value: unknown, path: ErrorPath, depth: number, takesText: boolean): void {
    if (depth > MAX_DEPTH) throw new RangeError();
    if (Array.isArray(value)) {
      count(value.length);
      value.forEach((item, at) =>
        typeof item === 'string'
          ? add(path, textOf(item))
          : readMap(item ?? {}, [...path, at], depth + 1, false),
      );
    } else if (isPlainObject(value)) {
      const names = Object.keys(value);
      count(names.length);
      for (const name of names) {
        count(0, name);
        const [inner, below] = [value[name], [...path, ...pathOfName(name)]];
        if (below.length > MAX_DEPTH) throw new RangeError();
        readMap(takesText && typeof inner === 'string' ? [inner] : inner, below, depth + 1, false);
      }
    } else throw new TypeError();
  }

  function pathOfItem({
    loc,
    type,
    source,
    pointer,
    field,
    name,
  }: Record<string, unknown>): ErrorPath {
    if (Array.isArray(loc)) {
      count(loc.length);
      // For broken JSON, the location is a place in the text.
      if (type === 'json_invalid') return [];
      return loc.slice(REQUEST_PARTS.includes(loc[0]) ? 1 : 0).filter(isId);
    }
    const { pointer: inDocument, parameter } = Object(source) as Record<string, unknown>;
    if (typeof inDocument === 'string')
      return pathInResource(pathOfPointer(textOf(inDocument) ?? ''));
    if (pointer) return pathOfPointer(textOf(pointer) ?? '');
    return pathOfName(textOf(field ?? parameter ?? name) ?? '');
  }

  function readItem(item: Record<string, unknown>): void {
    const { detail, defaultMessage, message, msg, reason, title, code } = item;
    const texts = [detail, defaultMessage, message, msg, reason, title, code];
    const path = pathOfItem(item);
    const text = textOf(texts.find((each) => typeof each === 'string' && each.trim()));
    add(path, text ?? (path.length > 0 ? NO_MESSAGE : undefined));
  }

  const members = isPlainObject(body) ? body : {};
  for (const key of LISTS) {
    const list = members[key];
    if (!Array.isArray(list)) continue;
    count(list.length);
    if (list.some(isItem))
      for (const item of list) readItem(isPlainObject(item) ? item : { message: item });
  }
  if (found.length > 0) return found;
  if (members['errors']) readMap(members['errors'], [], 0, true);
  else if (status >= 400 && status < 500) readMap(body, [], 0, false);
  return found;
}

/** An object for one error has some text of its own. A row's errors in Django REST Framework have only lists. */
function isItem(value: unknown): boolean {
  return isPlainObject(value) && Object.values(value).some((each) => typeof each === 'string');
}
