import {
  ɵbodyOf as bodyOf,
  ɵstatusOf as statusOf,
  ɵorUndefined as orUndefined,
} from 'ngx-sluice/internal';
import { decodeValue, encodeValue } from 'ngx-sluice/persist';

// Texts for what a change does not depend on, and which so must never keep it from being stored.

/** What a user needs to be told of an error. Never its headers, nor anything that cannot be stored. */
export function encodeError(error: unknown): string {
  const { name, message, code, statusText } = Object(error) as Record<string, unknown>;
  const [status, body] = [statusOf(error), bodyOf(error)];
  const facts = Object.entries({
    name,
    code,
    status,
    statusText,
    message: message ?? error,
  }).filter(([, value]) => ['string', 'number'].includes(typeof value));
  return JSON.stringify({ ...Object.fromEntries(facts), body: encodeLeniently(body) });
}

export function decodeError(text: string): Error {
  const { body, ...facts } = JSON.parse(text) as { body?: string };
  const error = body === undefined ? undefined : decodeValue(body);
  return Object.assign(new Error(), facts, error !== undefined && { error });
}

/** For what the server said: an instance becomes its JSON, and what has none is left out. */
export function encodeLeniently(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  return (
    orUndefined(() => encodeValue(value)) ??
    orUndefined(() => encodeValue(JSON.parse(JSON.stringify(value))))
  );
}
