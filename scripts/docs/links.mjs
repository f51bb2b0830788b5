import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { unescape } from 'node:querystring';
import { root } from '../lib/run.mjs';
import { nodesOf, plainText, readPage } from './pages.mjs';

/** Finds the links and images of a page that lead to no file, heading or definition. */
export function checkLinks(page) {
  return [...brokenTargets(page), ...undefinedReferences(page)];
}

function brokenTargets(page) {
  return nodesOf(page.tree, 'link', 'image', 'definition', 'html').flatMap((node) =>
    (node.type === 'html' ? attributes(node, 'href|src') : [node.url]).flatMap((url) => {
      const fault = isExternal(url) ? undefined : faultOf(page, url);
      const message = `The link to ${url} is broken: ${fault}.`;
      return fault ? [{ file: page.file, line: node.position.start.line, message }] : [];
    }),
  );
}

/** Markdown leaves `[text][label]` as plain text when nothing defines the label. */
function undefinedReferences({ file, tree }) {
  return nodesOf(tree, 'text').flatMap(({ value, position }) =>
    [...value.matchAll(/\]\[([^\]]+)\]/g)].map(([, label]) => ({
      file,
      line: position.start.line,
      message: `The link to [${label}] is broken: nothing defines that label.`,
    })),
  );
}

function isExternal(url) {
  return /^([a-z][a-z\d+.-]*:|\/\/)/i.test(url);
}

/** The file and the anchor that a relative link on a page leads to. */
function targetOf(page, url) {
  const [address, anchor] = url.split('#');
  const [path] = address.split('?');
  const folder = path.startsWith('/') ? '.' : posix.dirname(page.file);
  return { file: path ? posix.join(folder, path) : page.file, anchor };
}

/** Returns a function that gives each heading of one page, in turn, the anchor that GitHub does. */
export function anchorMaker() {
  const taken = new Set();
  return (heading) => {
    const base = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = base;
    for (let repeat = 1; taken.has(anchor); repeat++) anchor = `${base}-${repeat}`;
    taken.add(anchor);
    return anchor;
  };
}

function faultOf(page, url) {
  const target = targetOf(page, url);
  const file = unescape(target.file);
  const isOwn = file === page.file;
  if (file.startsWith('../')) return 'it leaves the repository';
  if (!isOwn && !existsSync(join(root, file))) return `${file} does not exist`;
  if (!target.anchor || !file.endsWith('.md')) return undefined;
  const anchors = anchorsOf(isOwn ? page : readPage(file));
  return anchors.includes(unescape(target.anchor)) ? undefined : `${file} has no such heading`;
}

function anchorsOf({ tree }) {
  return [
    ...nodesOf(tree, 'heading').map(plainText).map(anchorMaker()),
    ...nodesOf(tree, 'html').flatMap((node) => attributes(node, 'id|name')),
  ];
}

function attributes(html, names) {
  const pattern = new RegExp(`\\s(?:${names})=(["'])(.*?)\\1`, 'g');
  return [...html.value.matchAll(pattern)].map((match) => match[2]);
}
