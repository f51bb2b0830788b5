import { basename, dirname } from 'node:path';
import ts from 'typescript';
import { findNodes, lineAt } from './library.mjs';
import { sectionRows } from './section-rows.mjs';

/** Finds the codes that the source raises and no `## Errors` table lists, and the reverse. */
export function checkErrorCodes(sources, pages) {
  const raised = sources.flatMap(namedCodes);
  const listed = pages.flatMap((page) =>
    sectionRows(page, 'Errors').flatMap(({ line, cells }) =>
      (cells[0].match(/SLUICE\d+/g) ?? []).map((code) => ({ file: page.file, line, code })),
    ),
  );
  return [
    ...sources.flatMap(bareNumbers),
    ...raised.flatMap((each) => misnamed(each, raised, sources)),
    ...missingFrom(listed, raised, (code) => `${code} is in no page's "## Errors" table.`),
    ...missingFrom(raised, listed, (code) => `${code} is listed, but nothing raises it.`),
  ];
}

function missingFrom(others, uses, describe) {
  const known = new Set(others.map(({ code }) => code));
  return uses
    .filter(({ code }) => !known.has(code))
    .map(({ file, line, code }) => ({ file, line, message: describe(code) }));
}

/** Each entry point names its codes in an `error-codes.ts`, since sharing one would export it. */
function namedCodes(source) {
  if (basename(source.fileName) !== 'error-codes.ts') return [];
  return findNodes(source, ts.isVariableDeclaration).map((node) => ({
    ...placeOf(source, node),
    name: node.name.getText(),
    code: `SLUICE${node.initializer.getText().padStart(3, '0')}`,
  }));
}

function misnamed({ file, line, name, code }, named, sources) {
  if (named.some((other) => (other.name === name) !== (other.code === code))) {
    return [{ file, line, message: `${name} and ${code} do not go together everywhere.` }];
  }
  const isUsed = sources.some(
    ({ fileName, text }) =>
      fileName !== file && fileName.startsWith(dirname(file)) && text.includes(name),
  );
  return isUsed ? [] : [{ file, line, message: `Nothing raises ${name}.` }];
}

function bareNumbers(source) {
  const isBare = (node) =>
    ts.isNewExpression(node) &&
    node.expression.getText() === 'SluiceError' &&
    ts.isNumericLiteral(node.arguments[0]);
  return findNodes(source, isBare).map((node) => ({
    ...placeOf(source, node),
    message: 'Raise this error by a name from error-codes.ts.',
  }));
}

function placeOf(source, node) {
  return { file: source.fileName, line: lineAt(source, node.getStart()) };
}
