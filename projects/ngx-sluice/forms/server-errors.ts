import { untracked } from '@angular/core';
import { SluiceError } from 'ngx-sluice';
import { ɵisId as isId } from 'ngx-sluice/internal';
import { BAD_ARGUMENT } from './error-codes';
import { type FieldError, fieldErrors } from './field-errors';
import { fieldFinder, type Tree } from './field-finder';
import { summaryOf } from './summary-of';

type Reader = (error: unknown) => readonly FieldError[];

interface ServerErrorOptions {
  /** Finds the field errors, for a server with a shape of its own. */
  readonly read?: Reader;
  /**
   * Is given, as one text, the messages that would go on the form itself, and they are left out of the result. An
   * error on the form keeps `submit()` from running until the next edit, so use this to let Save try again after a 500.
   */
  readonly onFormError?: (message: string) => void;
}

/**
 * Turns a failed request into what the action of Signal Forms' `submit()` returns. Each error has the `kind`
 * `'server'`. Without `onFormError`, the result is never empty.
 *
 * | The server's message is for | It shows on |
 * | --- | --- |
 * | `customer_name`, `CustomerName` or `customer-name` | `customerName` |
 * | `lines[1].quantity`, `lines.1.quantity` or `/lines/1/quantity` | `lines[1].quantity` |
 * | `tags.1`, where one control edits all of `tags` | `tags` |
 * | A field that is absent, hidden, disabled, read-only or without `[formField]` | The form, after the field's name |
 * | No field, as with a 403 or a 500 | The form |
 *
 * In the last case, the text is the server's `detail`, `title` or `message`, or else one such as "The request
 * failed with status 500." An error on a field lasts until that field changes, and one on the form until any
 * field does.
 *
 * @param options A function stands for `{ read }`.
 *
 * @example
 * const save = async (fields: Parameters<typeof serverErrors>[0], call: RemoteCall<Order>) => {
 *   const outcome = await call.outcome;
 *   return outcome.status === 'failed' ? serverErrors(fields, outcome.error) : undefined;
 * };
 */
export function serverErrors<Field>(
  form: () => { errors(): readonly { readonly fieldTree: Field }[] },
  error: unknown,
  options: Reader | ServerErrorOptions = {},
): { readonly kind: 'server'; readonly message: string; readonly fieldTree: Field }[] {
  return untracked(() => {
    const find = fieldFinder(checkForm(form));
    const { read = fieldErrors, onFormError } = checkOptions(options);
    const found = checkFound(typeof read === 'function' && read(error));
    const all = found.length > 0 ? found : [{ path: [], message: summaryOf(error) }];
    const errors = all.map(({ path, message }) => {
      const field = find(path);
      return {
        kind: 'server' as const,
        message: field || path.length === 0 ? message : `${path.join('.')}: ${message}`,
        fieldTree: (field ?? form) as Field,
      };
    });
    if (!onFormError) return errors;
    const unplaced = errors.filter(({ fieldTree }) => fieldTree === form);
    if (unplaced.length > 0) onFormError(unplaced.map(({ message }) => message).join(' '));
    return errors.filter(({ fieldTree }) => fieldTree !== form);
  });
}

function checkOptions(given: Reader | ServerErrorOptions): ServerErrorOptions {
  const options = given && typeof given === 'object' ? given : { read: given };
  if (['undefined', 'function'].includes(typeof options.onFormError)) return options;
  throw new SluiceError(
    BAD_ARGUMENT,
    'serverErrors: onFormError',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      "must be a function that takes a message, such as a signal's set.",
  );
}

function checkForm(form: unknown): Tree {
  if (typeof form === 'function' && typeof form()?.hidden === 'function') return form as Tree;
  throw new SluiceError(
    BAD_ARGUMENT,
    'serverErrors: form',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      "must be what Signal Forms' form() returns, or one of its fields. For reactive forms, use fieldErrors.",
  );
}

function checkFound(found: unknown): readonly FieldError[] {
  const isFieldError = ({ path, message }: FieldError): boolean =>
    Array.isArray(path) && path.every(isId) && typeof message === 'string';
  if (Array.isArray(found) && found.map(Object).every(isFieldError)) return found;
  throw new SluiceError(
    BAD_ARGUMENT,
    'serverErrors: read',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      "must be a function that returns a list such as [{ path: ['title'], message: 'Too long.' }].",
  );
}
