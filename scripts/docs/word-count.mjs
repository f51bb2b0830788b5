import { isGenerated } from './generated-pages.mjs';

/** The most words that the manual may have, so that a new user can still read it through. */
export const wordLimit = 34_329;

/**
 * Reports a manual that is too long. It counts the written pages under docs/ as `wc -w` does, so
 * code and the bars of tables are words too.
 */
export function checkWordCount(pages) {
  const total = pages
    .filter(({ file }) => file.startsWith('docs/') && !isGenerated(file))
    .reduce((sum, { text }) => sum + (text.match(/\S+/g)?.length ?? 0), 0);
  const message = `The manual has ${total} words, and may have ${wordLimit}. Move reference detail into doc comments.`;
  return total > wordLimit ? [{ file: 'docs', line: 1, message }] : [];
}
