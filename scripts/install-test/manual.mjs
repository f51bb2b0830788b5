import { plainText, readPage } from '../docs/pages.mjs';

/**
 * The code blocks of a page, each with the heading above it. A block whose first line is a comment
 * such as `// names-store.ts` has that as its `file`.
 */
export function codeBlocks(page) {
  const blocks = [];
  let heading;
  for (const node of readPage(page).tree.children) {
    if (node.type === 'heading') heading = plainText(node);
    if (node.type !== 'code') continue;
    const file = /^\/\/ (\S+\.\w+)\n/.exec(node.value)?.[1];
    blocks.push({ heading, file, language: node.lang, code: node.value });
  }
  return blocks;
}
