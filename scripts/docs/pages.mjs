import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { parsers } from 'prettier/plugins/markdown';
import { root } from '../lib/run.mjs';

/** The pages of the manual. Like every `file` in this folder, they are relative to the root. */
export function manualFiles() {
  const top = ['README.md', 'CONTRIBUTING.md'].filter((file) => existsSync(join(root, file)));
  return [...top, ...filesUnder('docs').filter((file) => file.endsWith('.md'))];
}

export function readPage(file) {
  return parsePage(file, readText(file));
}

/** A page with its Markdown syntax tree, in the mdast format. */
export function parsePage(file, text) {
  return { file, text, tree: parsers.markdown.parse(text, {}) };
}

/** The nodes of these types at any depth, in reading order. */
export function nodesOf(node, ...types) {
  const below = (node.children ?? []).flatMap((child) => nodesOf(child, ...types));
  return types.includes(node.type) ? [node, ...below] : below;
}

/** What a node reads as, without its markup. */
export function plainText(node) {
  return nodesOf(node, 'text', 'inlineCode')
    .map(({ value }) => value)
    .join('');
}

export function filesUnder(folder) {
  const path = resolve(root, folder);
  const names = existsSync(path) ? readdirSync(path, { recursive: true }) : [];
  return names.map((name) => repositoryPath(join(path, name))).sort();
}

/** A file's text, with the same line ends on every platform. */
export function readText(file) {
  return readFileSync(resolve(root, file), 'utf8').replaceAll('\r\n', '\n');
}

export function repositoryPath(path) {
  return relative(root, path).replaceAll(sep, '/');
}
