import ts from 'typescript';
import { findNodes, lineAt } from './library.mjs';
import { sectionRows } from './section-rows.mjs';

/** Finds the codes that the source raises and no `## Errors` table lists, and the reverse. */
export function checkErrorCodes(sources, pages) {
  const raised = sources.flatMap(raisedCodes);
  const listed = pages.flatMap((page) =>
    sectionRows(page, 'Errors').flatMap(({ line, cells }) =>
      (cells[0].match(/SLUICE\d+/g) ?? []).map((code) => ({ file: page.file, line, code })),
    ),
  );
  return [
    ...missingFrom(listed, raised, (code) =>
      code
        ? `${code} is in no page's "## Errors" table.`
        : 'Give this error its code as a number, or from a table named `codes` in this file.',
    ),
    ...missingFrom(raised, listed, (code) => `${code} is listed, but nothing raises it.`),
  ];
}

function missingFrom(others, uses, describe) {
  const known = new Set(others.map(({ code }) => code));
  return uses
    .filter(({ code }) => !known.has(code))
    .map(({ file, line, code }) => ({ file, line, message: describe(code) }));
}

/** A code is the number in `new SluiceError(…)`, or in a table named `codes`. Else it is unknown. */
function raisedCodes(source) {
  const tables = findNodes(
    source,
    (node) => ts.isVariableDeclaration(node) && /^codes$/i.test(node.name.getText()),
  );
  const tabled = tables.flatMap((table) => findNodes(table, ts.isNumericLiteral));
  const passed = findNodes(
    source,
    (node) => ts.isNewExpression(node) && node.expression.getText() === 'SluiceError',
  ).map((node) => node.arguments[0]);

  return [...tabled, ...passed.filter((node) => ts.isNumericLiteral(node) || !tabled.length)].map(
    (node) => ({
      file: source.fileName,
      line: lineAt(source, node.getStart()),
      code: ts.isNumericLiteral(node) ? `SLUICE${node.text.padStart(3, '0')}` : undefined,
    }),
  );
}
