import { posix } from 'node:path';
import { blocks, table } from './markdown.mjs';
import { nodesOf, plainText } from './pages.mjs';
import { sectionRows } from './section-rows.mjs';

const introduction = `# Errors and limits

A message starts with its code, then names the store, effect or option. Development builds add
advice; production builds keep the code, to look up here. In a program, compare the \`code\` of a
[\`SluiceError\`](api/operators.md#sluiceerror), not its message.`;

/** Gathers the `## Errors` and `## Limits` tables of the pages in docs/. */
export function errorsPage(pages) {
  const errors = pages
    .flatMap((page) => sectionRows(page, 'Errors').map(({ cells }) => [...cells, linkTo(page)]))
    .sort(([a], [b]) => a.localeCompare(b, 'en'));
  const limits = pages.map((page) => {
    const rows = sectionRows(page, 'Limits').map(({ cells }) => cells);
    return rows.length
      ? [`### ${linkTo(page)}`, table(['Limit', 'Value', 'What to do'], rows)]
      : [];
  });
  return blocks(
    introduction,
    '## Errors',
    table(['Code', 'Cause', 'Remedy', 'Page'], errors),
    '## Limits',
    limits,
  );
}

function linkTo({ file, tree }) {
  const [title] = nodesOf(tree, 'heading');
  return `[${plainText(title)}](${posix.relative('/docs', `/${file}`)})`;
}
