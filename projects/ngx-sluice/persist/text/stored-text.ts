import { decode, encode } from './codec';
import { checkDepth } from './levels';
import { isStamp, type Stamps } from './stamp';
import type { StoredTypes } from './stored-type';

/** The keys that lead from the state to a property, through plain objects. */
export type Path = readonly string[];

/** What a text holds. docs/storage-format.md specifies the text. */
export interface Contents<State = unknown> {
  /** The application's version of the state; 0 for plain JSON left by other code. */
  readonly version: number;
  readonly state: State;
  readonly stamps: Stamps;
  /** Where the writer had a default and the state has nothing. Absent if the text does not say. */
  readonly omitted?: readonly Path[];
  /** In a note: the fingerprint of the text that its writer had last read. */
  readonly over?: string;
  /** Whether the state may hold an `Opaque`. */
  readonly opaque?: boolean;
}

const LATEST_FORMAT = 2;
const MAX_MEGABYTES = 64;
const FORMAT_PREFIX = /^ngx-sluice\/(\d+) /;
const HEADER = /^ngx-sluice\/[12] v([1-9]\d*) ([\da-f]{8}|-) /;

/** Writes format 1, or 2 if a value needs `types`. Throws for what `parseText` would refuse. */
export function formatText(contents: Contents, types?: StoredTypes): string {
  const { version, omitted, over } = contents;
  const { text, typed } = encode(contents.state, types);
  // Sorted, so that tabs which agree write the same text.
  const stamps = Object.fromEntries([...contents.stamps].sort(([a], [b]) => (a < b ? -1 : 1)));
  const body = `{"state":${text},${JSON.stringify({ stamps, omitted, over }).slice(1)}`;
  const header = `ngx-sluice/${typed ? 2 : 1} v${version} ${checksum(`${version} ${body}`)}`;
  return checkLength(`${header} ${body}`);
}

/** Whether later code wrote `text`. Looks only at the header: the rest may be beyond this code. */
export function isNewer(text: string, version: number): boolean {
  const start = text.trimStart();
  return (
    Number(FORMAT_PREFIX.exec(start)?.[1]) > LATEST_FORMAT ||
    Number(HEADER.exec(start)?.[1]) > version
  );
}

/** Reads format 1 or 2, or plain JSON. Throws for anything else. */
export function parseText(text: string, types?: StoredTypes): Contents {
  // `trim` also takes off a byte-order mark.
  const trimmed = checkLength(text).trim();
  const header = HEADER.exec(trimmed);
  if (!header) {
    const state: unknown = JSON.parse(trimmed);
    checkDepth(state);
    return { version: 0, state, stamps: new Map() };
  }

  const version = Number(header[1]);
  const body = trimmed.slice(header[0].length);
  if (header[2] !== '-' && header[2] !== checksum(`${version} ${body}`)) {
    throw new SyntaxError('The text does not match its checksum.');
  }
  const { state: flat, stamps = {}, omitted, over } = JSON.parse(body) as Body;
  if (!Object.values(stamps).every(isStamp)) throw new SyntaxError('A stamp is malformed.');
  if (omitted !== undefined && !(Array.isArray(omitted) && omitted.every(isPath))) {
    throw new SyntaxError('An omitted path is malformed.');
  }
  let opaque = false;
  const state = decode(flat, types, () => (opaque = true));
  return { version, state, stamps: new Map(Object.entries(stamps)), omitted, over, opaque };
}

/** Tells texts apart: by the checksum in the header, where there is one. */
export function fingerprintOf(text: string | null): string {
  const stated = HEADER.exec(text ?? '')?.[2];
  return stated && stated !== '-' ? stated : checksum(text ?? '');
}

interface Body {
  readonly state: unknown;
  readonly stamps?: object;
  readonly omitted?: Path[];
  readonly over?: string;
}

function isPath(path: unknown): boolean {
  return Array.isArray(path) && path.length > 0 && path.every((key) => typeof key === 'string');
}

function checkLength(text: string): string {
  if (text.length > MAX_MEGABYTES * 1024 * 1024)
    throw new RangeError(`The text is over ${MAX_MEGABYTES} MB.`);
  return text;
}

/**
 * 32-bit FNV-1a over UTF-16 code units. The flat form is mostly indexes, so without it a damaged
 * digit would read as another valid state, and the next save would make that permanent.
 */
function checksum(covered: string): string {
  const { imul } = Math;
  let hash = 0x811c9dc5;
  for (let index = 0; index < covered.length; index++) {
    hash = imul(hash ^ covered.charCodeAt(index), 0x01000193);
  }
  return (hash >>> 0).toString(16).padStart(8, '0');
}
