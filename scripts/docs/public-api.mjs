import ts from 'typescript';
import { sources } from '../lib/package.mjs';
import { compilerOptions, entrySources, findNodes, parseSource } from './library.mjs';
import { repositoryPath } from './pages.mjs';

/**
 * Each entry point, with its `exports`, the `supporting` types that their signatures name but no
 * entry point exports, and the interfaces of other packages that it `augments`.
 *
 * Each of those has a `name`, the `folder` of the entry point that declares it, and its `nodes` as
 * the typings have them: one for each overload, with no bodies.
 */
export function publicApi() {
  const entries = entrySources();
  const options = { ...compilerOptions(), declaration: true, types: [] };
  const program = ts.createProgram(
    entries.map(({ index }) => index),
    options,
  );
  const checker = program.getTypeChecker();
  const original = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exportsOf = ({ index }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(index)));
  const exported = new Set(entries.flatMap(exportsOf).map(original));

  const typings = new Map();
  const typingsOf = (file) => {
    const keep = (name, text) => typings.set(file, parseSource(name, text).statements);
    if (!typings.has(file)) program.emit(file, keep, undefined, true);
    if (typings.has(file)) return typings.get(file);
    throw new Error(`${file.fileName} has no typings. Run \`npm run typecheck\` to see why.`);
  };

  const describe = (symbol) => {
    const target = original(symbol);
    const file = fileOf(target);
    const nodes = typingsOf(file).filter((node) => nameOf(node) === target.name);
    return { name: symbol.name, folder: folderOf(file), file, nodes };
  };

  const supportingTypes = (items) => {
    const found = new Map();
    const queue = [...items];
    for (const { file, nodes } of queue) {
      for (const name of nodes.flatMap(typeNames)) {
        const symbol = checker.resolveName(name, file, ts.SymbolFlags.Type, true);
        const target = symbol && original(symbol);
        if (!target || !folderOf(fileOf(target)) || exported.has(target)) continue;
        if (!found.has(target)) queue.push(found.set(target, describe(target)).get(target));
      }
    }
    return [...found.values()];
  };

  return entries.map((entry) => {
    const exports = exportsOf(entry).map(describe);
    const augments = typingsOf(program.getSourceFile(entry.index))
      .filter(ts.isModuleDeclaration)
      .flatMap(({ body }) => body.statements)
      .map((node) => ({ name: nameOf(node), folder: entry.folder, nodes: [node] }));
    const supporting = supportingTypes(exports.filter(({ folder }) => folder === entry.folder));
    return { ...entry, exports, supporting, augments };
  });
}

function fileOf(symbol) {
  return symbol.declarations[0].getSourceFile();
}

/** The entry point's folder that holds a file, if the file is the library's. */
function folderOf({ fileName }) {
  const [file, library] = [fileName, sources].map(repositoryPath);
  return file.startsWith(`${library}/`) ? file.slice(library.length + 1).split('/')[0] : undefined;
}

function nameOf(node) {
  return (ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node).name?.text;
}

function typeNames(node) {
  return findNodes(
    node,
    (part) => ts.isTypeReferenceNode(part) || ts.isExpressionWithTypeArguments(part),
  ).map((part) => (part.typeName ?? part.expression).getText());
}
