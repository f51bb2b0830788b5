import { posix } from 'node:path';
import { isExternal, targetOf } from './links.mjs';
import { nodesOf, plainText } from './pages.mjs';

/**
 * The rows of the tables under a page's `## Errors` or `## Limits` heading. Each has its `line` and
 * three `cells` of Markdown, whose links work from a page directly in docs/.
 */
export function sectionRows(page, heading) {
  let section;
  return page.tree.children.flatMap((node) => {
    if (node.type === 'heading' && node.depth <= 2) section = plainText(node);
    if (node.type !== 'table' || section !== heading) return [];
    return node.children.slice(1).map(({ children, position }) => {
      const { line } = position.start;
      if (children.length !== 3) {
        throw new Error(`${page.file}:${line}: A row under "${heading}" needs three cells.`);
      }
      return { line, cells: children.map((cell) => markdownOf(page, cell)) };
    });
  });
}

function markdownOf(page, cell) {
  if (!cell.children.length) return '';
  const { start } = cell.children[0].position;
  const { end } = cell.children.at(-1).position;
  const urls = new Set(nodesOf(cell, 'link').map(({ url }) => url));
  return page.text.slice(start.offset, end.offset).replace(/\]\(([^\s)]+)/g, (whole, url) => {
    if (!urls.has(url) || isExternal(url)) return whole;
    const { file, anchor } = targetOf(page, url);
    return `](${posix.relative('/docs', `/${file}`)}${anchor ? `#${anchor}` : ''}`;
  });
}
