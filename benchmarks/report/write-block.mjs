import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/lib/run.mjs';

/** Replaces what stands between a page's `generated: name` and `end: name` comments. */
export async function writeBlock(page, name, markdown) {
  const path = join(root, page);
  const text = readFileSync(path, 'utf8');
  const [opening, closing] = [`<!-- generated: ${name} -->`, `<!-- end: ${name} -->`];
  const start = text.indexOf(opening);
  const end = text.indexOf(closing, start);
  if (start < 0 || end < 0) throw new Error(`${page} needs ${opening} and then ${closing}.`);

  // Loaded late: this file is imported before the dependencies are installed.
  const { format, resolveConfig } = await import('prettier');
  const updated = [text.slice(0, start) + opening, markdown, text.slice(end)].join('\n\n');
  writeFileSync(path, await format(updated, { ...(await resolveConfig(path)), filepath: path }));
  console.log(`\nWrote "${name}" in ${page}.`);
}
