// An example is `{ file, line, code }`: a TypeScript module, and where its first line is written.
import { posix } from 'node:path';
import ts from 'typescript';
import { docComment } from './doc-comment.mjs';
import { findNodes } from './library.mjs';
import { withImports } from './omitted-imports.mjs';
import { nodesOf } from './pages.mjs';

/**
 * The TypeScript blocks of a page. One that starts with `// some-name.ts` is what `./some-name`
 * means in the blocks after it, until another takes the name.
 */
export function pageExamples({ file, tree }) {
  const modules = new Map();
  const blocks = nodesOf(tree, 'code').filter(({ lang }) => isTypeScript(lang));
  return blocks.map(({ value, position }) => {
    const example = { file, line: position.start.line + 1, code: redirectImports(value, modules) };
    const [, name] = /^\/\/ (\S+)\.ts$/.exec(value.split('\n')[0]) ?? [];
    if (name) modules.set(`./${posix.basename(name)}`, `./${moduleName(example)}`);
    return example;
  });
}

/** The TypeScript `@example`s in a source file's doc comments, with the imports they omit. */
export function commentExamples(source) {
  return findNodes(source, (node) => node.jsDoc)
    .flatMap((node) => docComment(node).examples)
    .filter(({ language }) => isTypeScript(language))
    .map(({ line, code }) => ({ file: source.fileName, line, code: withImports(code) }));
}

/** The name under which an example is compiled. All of them share one folder. */
export function moduleName({ file, line }) {
  return `${file.replace(/[^\w-]/g, '_')}_${line}`;
}

function isTypeScript(language) {
  return /^(ts|typescript|angular-ts)$/i.test(language);
}

function redirectImports(code, modules) {
  // From the last, so that the earlier positions stay right. `pos` is that of the opening quote.
  return ts.preProcessFile(code).importedFiles.reduceRight((text, { fileName, pos }) => {
    const target = modules.get(fileName) ?? fileName;
    return text.slice(0, pos + 1) + target + text.slice(pos + 1 + fileName.length);
  }, code);
}
