import { join } from 'node:path';
import ts from 'typescript';
import { publicEntryPoints, sources } from '../lib/package.mjs';
import { root } from '../lib/run.mjs';
import { filesUnder, readText } from './pages.mjs';

/** The TypeScript files that ship, schematics included. */
export function libraryFiles() {
  const isTest = /\.(spec|test-d)\.ts$|\/(spec-support|fixtures)\//;
  return filesUnder(sources).filter((file) => file.endsWith('.ts') && !isTest.test(file));
}

/** Each public entry point's specifier, with its folder's name and the path of its index. */
export function entrySources() {
  return publicEntryPoints().map(({ specifier }) => {
    const folder = specifier.split('/')[1] ?? 'core';
    return { specifier, folder, index: join(sources, folder, 'index.ts') };
  });
}

/** The workspace's TypeScript and Angular settings, which are strict. */
export function compilerOptions() {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  return { ...options, ...config.angularCompilerOptions };
}

export function readSource(file) {
  return parseSource(file, readText(file));
}

export function parseSource(file, text) {
  return ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
}

/** The nodes that pass a test, at any depth, in source order. */
export function findNodes(node, test) {
  const found = test(node) ? [node] : [];
  node.forEachChild((child) => void found.push(...findNodes(child, test)));
  return found;
}

/** The line of a position in a source file, from 1. */
export function lineAt(source, position) {
  return source.getLineAndCharacterOfPosition(position).line + 1;
}
