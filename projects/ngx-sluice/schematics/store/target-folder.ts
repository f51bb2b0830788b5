import type { Tree } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import { BAD_PATH } from '../error-codes';
import { SchematicError } from '../schematic-error';

/**
 * Joins `--path` and the folder typed before the name into a path from the workspace's root.
 * Throws if that leaves the workspace or could not be a folder on every system.
 */
export function targetFolder(tree: Tree, path: string, subfolder: string): string {
  const base = path.replaceAll('\\', '/');
  const folder = posix.join(base.replace(/^\//, ''), subfolder);
  const refuse = (problem: string): never => {
    const shown = isAbsolute(subfolder) ? subfolder : posix.join(base, subfolder);
    throw new SchematicError(BAD_PATH, `The folder ${JSON.stringify(shown)} ${problem}`);
  };

  // Other schematics pass `/src/app`, so a leading slash is fine before a folder of the workspace.
  const isOutside = isAbsolute(base) && !startsInWorkspace(tree, base);
  if (isOutside || isAbsolute(subfolder) || /^\.\.(\/|$)/.test(folder)) {
    refuse('is outside the workspace. Give a relative path that stays inside it.');
  }
  if (/[<>:"|?*\p{Cc}]/u.test(folder)) {
    refuse('has a control character or one of < > : " | ? *. Choose another name.');
  }
  let target = '/';
  for (const name of folder.split('/')) {
    target = posix.join(target, name);
    if (target !== '/' && tree.exists(target)) {
      refuse(`cannot be made, because ${target.slice(1)} is a file. Choose another folder.`);
    }
  }
  return target;
}

function isAbsolute(path: string): boolean {
  return /^(\/|[a-z]:)/i.test(path);
}

function startsInWorkspace(tree: Tree, path: string): boolean {
  return path === '/' || tree.root.subdirs.some((name) => `${path}/`.startsWith(`/${name}/`));
}
