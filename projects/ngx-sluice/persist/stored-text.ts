import { checkDepth, decode, encode } from './codec';
import { isStamp, type Stamps } from './stamp';

/** What a stored text holds. docs/storage-format.md specifies the text. */
export interface Contents<State = unknown> {
  /** The application's version of the state; 0 for plain JSON left by other code. */
  readonly version: number;
  readonly state: State;
  readonly stamps: Stamps;
}

const FORMAT = 1;
const MAX_LENGTH = 64 * 1024 * 1024;
const FORMAT_PREFIX = /^ngx-sluice\/(\d+) /;
const HEADER = /^ngx-sluice\/1 v([1-9]\d*) ([\da-f]{8}|-) /;

/** Writes format 1. Throws for contents that `parseText` would refuse. */
export function formatText({ version, state, stamps }: Contents): string {
  // Sorted, so that tabs which agree write the same text.
  const sorted = Object.fromEntries([...stamps].sort(([a], [b]) => (a < b ? -1 : 1)));
  const body = `{"state":${encode(state)},"stamps":${JSON.stringify(sorted)}}`;
  return checkLength(`ngx-sluice/${FORMAT} v${version} ${checksum(version, body)} ${body}`);
}

/** Whether later code wrote `text`. Looks only at the header: the rest may be beyond this code. */
export function isNewer(text: string, version: number): boolean {
  const start = text.trimStart();
  return (
    Number(FORMAT_PREFIX.exec(start)?.[1]) > FORMAT || Number(HEADER.exec(start)?.[1]) > version
  );
}

/** Reads format 1 or plain JSON. Throws for anything else. */
export function parseText(text: string): Contents {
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
  if (header[2] !== '-' && header[2] !== checksum(version, body)) {
    throw new SyntaxError('The text does not match its checksum.');
  }
  const { state, stamps = {} } = JSON.parse(body) as { state: unknown; stamps?: object };
  if (!Object.values(stamps).every(isStamp)) throw new SyntaxError('A stamp is malformed.');
  return { version, state: decode(state), stamps: new Map(Object.entries(stamps)) };
}

function checkLength(text: string): string {
  if (text.length > MAX_LENGTH) throw new RangeError('The text is over 64 MB.');
  return text;
}

/**
 * 32-bit FNV-1a over UTF-16 code units. The flat form is mostly indexes, so without it a damaged
 * digit would read as another valid state, and the next save would make that permanent.
 */
function checksum(version: number, body: string): string {
  const covered = `${version} ${body}`;
  let hash = 0x811c9dc5;
  for (let index = 0; index < covered.length; index++) {
    hash = Math.imul(hash ^ covered.charCodeAt(index), 0x01000193);
  }
  return (hash >>> 0).toString(16).padStart(8, '0');
}
