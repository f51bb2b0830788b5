import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../lib/run.mjs';
import { compilerOptions, entrySources, findNodes, parseSource } from './library.mjs';

const context = join(root, 'scripts/docs/example-context').replaceAll('\\', '/');
const peers = [
  'rxjs',
  '@angular/core',
  '@angular/core/testing',
  '@angular/common/http',
  '@angular/platform-browser',
];

let suppliers;

/** Imports each name that a doc comment's example uses and does not declare. No line moves. */
export function withImports(code) {
  suppliers ??= findSuppliers();
  const source = parseSource('example.ts', code);
  const used = new Set(findNodes(source, ts.isIdentifier).map(({ text }) => text));
  const declared = source.statements.flatMap(declaredNames);
  const imports = [...used]
    .filter((name) => suppliers.has(name) && !declared.includes(name))
    .map((name) => `import { ${name} } from ${JSON.stringify(suppliers.get(name))}; `);
  return `import 'ngx-sluice/add-to'; ${imports.join('')}${code}`;
}

/** The module that each name comes from. Of two that export a name, the earlier one wins. */
function findSuppliers() {
  const options = { ...compilerOptions(), types: [], noLib: true };
  const specifiers = [...entrySources().map(({ specifier }) => specifier), context, ...peers];
  const paths = specifiers.map((specifier) => {
    const { resolvedModule } = ts.resolveModuleName(specifier, `${context}.ts`, options, ts.sys);
    return resolvedModule.resolvedFileName;
  });
  const program = ts.createProgram(paths, options);
  const checker = program.getTypeChecker();
  const pairs = paths.flatMap((path, index) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(path));
    return checker.getExportsOfModule(module).map(({ name }) => [name, specifiers[index]]);
  });
  return new Map(pairs.reverse());
}

function declaredNames(node) {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(declaredNames);
  if (ts.isImportDeclaration(node)) return findNodes(node, ts.isIdentifier).map(({ text }) => text);
  if (!node.name) return [];
  return ts.isIdentifier(node.name) ? [node.name.text] : node.name.elements.flatMap(declaredNames);
}
