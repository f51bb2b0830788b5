import { template } from '@angular-devkit/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Fills in `files/<name>.template`. A line that holds only a `<% statement %>` leaves no trace. */
export function render(name: string, values: object): string {
  const text = readFileSync(join(__dirname, 'files', `${name}.template`), 'utf8')
    .replaceAll('\r\n', '\n')
    .replace(/^ *(<% [^%]*%>)\n/gm, '$1');
  return template(text)(values);
}

/** The text of each new file, by its name. */
export type Files = Record<string, string>;
