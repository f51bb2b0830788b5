import ts from 'typescript';
import { docComment } from './doc-comment.mjs';
import { anchorMaker } from './links.mjs';
import { blocks, codeBlock, table } from './markdown.mjs';
import { publicApi } from './public-api.mjs';
import { isPublic, memberSignature, shortSignature, signature } from './signatures.mjs';

/** The API reference, as pairs of file and Markdown: an index, and a page for each entry point. */
export async function apiPages() {
  const entries = publicApi();
  const pages = entries.map(async (entry) => [
    `docs/api/${entry.folder}.md`,
    await entryPage(entry, entries),
  ]);
  return [['docs/api/README.md', indexPage(entries)], ...(await Promise.all(pages))];
}

function indexPage(entries) {
  const rows = entries.map((entry) => [
    `[\`${entry.specifier}\`](${entry.folder}.md)`,
    ownItems(entry)
      .map((item) => linkTo(item))
      .join(', '),
  ]);
  return blocks(
    '# API reference',
    'Examples leave out their imports. Names such as `store` and `Order` stand for your own.',
    table(['Entry point', 'Declares'], rows),
  );
}

async function entryPage(entry, entries) {
  const items = ownItems(entry);
  const reexports = entries.map(({ specifier, folder }) => {
    const links = entry.exports
      .filter((item) => item.folder === folder && folder !== entry.folder)
      .map((item) => linkTo(item));
    return links.length ? `It also exports, from \`${specifier}\`: ${links.join(', ')}.` : '';
  });
  const supporting = await Promise.all(entry.supporting.map((item) => section(item, '###')));
  return blocks(
    `# \`${entry.specifier}\``,
    'Part of the [API reference](README.md).',
    table(
      ['Name', 'Summary'],
      entry.exports.length ? items.map((item) => [linkTo(item, ''), summary(item)]) : [],
    ),
    reexports,
    await Promise.all(items.map((item) => section(item, '##'))),
    supporting.length && '## Supporting types\n\nSignatures name these. They are not exported.',
    supporting,
  );
}

/** What an entry point declares, with its anchor: values before types, each kind by name. */
function ownItems({ exports, augments, folder }) {
  const isType = ({ nodes: [node] }) =>
    ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
  const anchorFor = anchorMaker();
  return [...exports.filter((item) => item.folder === folder), ...augments]
    .sort((a, b) => isType(a) - isType(b) || a.name.localeCompare(b.name, 'en'))
    .map((item) => ({ ...item, anchor: anchorFor(item.name) }));
}

function linkTo({ name, folder, anchor = name.toLowerCase() }, page = `${folder}.md`) {
  return `[\`${name}\`](${page}#${anchor})`;
}

function summary({ nodes }) {
  return docComment(nodes[0]).text.split(/(?<=\.)\s/)[0];
}

async function section({ name, nodes }, level) {
  const members = nodes.flatMap((node) => node.members?.filter(isPublic) ?? []);
  const groups = new Map();
  for (const member of members.filter(needsHeading)) {
    const title = member.name ? `${name}.${member.name.getText()}` : `new ${name}`;
    groups.set(title, [...(groups.get(title) ?? []), member]);
  }
  const rows = members
    .filter((member) => !needsHeading(member))
    .map((member) => [`\`${shortSignature(member)}\``, docComment(member).text]);
  const subsections = [...groups].map(async ([title, overloads]) => [
    `${level}# \`${title.replace('.[', '[')}\``,
    await documented(overloads, memberSignature),
  ]);
  return [
    `${level} \`${name}\``,
    await documented(nodes, signature),
    table(['Member', 'Description'], rows),
    await Promise.all(subsections),
  ];
}

/** The others fit in a table. */
function needsHeading(member) {
  const isMethod = ts.isMethodDeclaration(member) || ts.isConstructorDeclaration(member);
  return isMethod || docComment(member).examples.length > 0;
}

function documented(nodes, print) {
  const parts = nodes.map(async (node) => {
    const { text, examples } = docComment(node);
    const shown = examples.map(({ code, language }) => ['Example:', codeBlock(code, language)]);
    return [codeBlock(await print(node)), text, shown];
  });
  return Promise.all(parts);
}
