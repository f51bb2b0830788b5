import { basename, dirname } from 'node:path';
import ts from 'typescript';
import { findNodes, lineAt } from './library.mjs';
import { nodesOf, plainText } from './pages.mjs';

/** The one page that lists the error codes. */
export const errorsFile = 'docs/errors.md';

/** Finds the codes that the source raises and the page does not explain, and the reverse. */
export function checkErrorCodes(sources, page) {
  const raised = sources.flatMap(namedCodes);
  const listed = listedCodes(page);
  return [
    ...sources.flatMap(bareNumbers),
    ...raised.flatMap((each) => misnamed(each, raised, sources)),
    ...listed.flatMap((each) => badRow(each, listed)),
    ...missingFrom(listed, raised, (code) => `${code} has no row in ${page.file}.`),
    ...missingFrom(raised, listed, (code) => `${code} is listed, but nothing raises it.`),
  ];
}

/** A code is listed by a table row that has it in its first cell. */
function listedCodes({ file, tree }) {
  return nodesOf(tree, 'tableRow').flatMap(({ children, position }) => {
    const [first, ...explanation] = children.map(plainText);
    const codes = first.match(/SLUICE\d+/g) ?? [];
    return codes.map((code) => ({ file, line: position.start.line, code, explanation }));
  });
}

function badRow(row, listed) {
  const { file, line, code, explanation } = row;
  if (listed.find((other) => other.code === code) !== row) {
    return [{ file, line, message: `${code} is listed twice.` }];
  }
  const isExplained = explanation.length === 2 && explanation.every(Boolean);
  return isExplained ? [] : [{ file, line, message: `${code} needs a cause and a remedy.` }];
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
