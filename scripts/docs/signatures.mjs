import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { root } from '../lib/run.mjs';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const style = {
  ...(await resolveConfig(join(root, 'index.ts'))),
  parser: 'typescript',
  objectWrap: 'collapse',
};

/** A declaration without its comments. Of a class or an interface, only the head. */
export async function signature(node) {
  const code = await format(print(node).replace(/^(export )?(declare )?/, ''), style);
  return (node.members ? code.replace(/ ?\{(\n {2}.*)*\n?\}\n$/, '') : code).trim();
}

/** A member of a class or an interface, without its comments. */
export async function memberSignature(member) {
  const owner = ts.isClassLike(member.parent) ? 'declare class' : 'interface';
  const code = await format(`${owner} Owner {\n${print(member)}\n}`, style);
  return code.split('\n').slice(1, -2).join('\n').replace(/^ {2}/gm, '');
}

/** A member on one line, for a table. A getter reads as the property that it is to its users. */
export function shortSignature(member) {
  return print(member)
    .replace(/\s+/g, ' ')
    .replace(/^get (\S+)\(\)/, '$1')
    .replace(/^readonly |;$/g, '')
    .replace(/; \}/g, ' }');
}

export function isPublic(member) {
  const hidden = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private;
  return !hidden && !(member.name && ts.isPrivateIdentifier(member.name));
}

function print(node) {
  return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
}
