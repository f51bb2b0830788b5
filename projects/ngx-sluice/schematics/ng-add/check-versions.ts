import type { Tree } from '@angular-devkit/schematics';
import { UNSUPPORTED_VERSION } from '../error-codes';
import { SchematicError } from '../schematic-error';

/** Throws unless the workspace has an Angular and an RxJS that the package's peer ranges accept. */
export function checkVersions(tree: Tree): void {
  for (const { name, supported, accepts, remedy } of requirements) {
    const version = installedVersion(tree, name) ?? declaredVersion(tree, name);
    const needs = `ngx-sluice needs ${name} ${supported}`;
    if (version === undefined) {
      throw new SchematicError(UNSUPPORTED_VERSION, `${needs}, which is not installed. ${remedy}`);
    }
    // A tag such as `latest` has no number to check.
    const [, major, minor] = /^\D{0,2}(\d+)(?:\.(\d+))?/.exec(version) ?? [];
    if (major && !accepts(Number(major), Number(minor ?? Infinity))) {
      throw new SchematicError(UNSUPPORTED_VERSION, `${needs}, but found ${version}. ${remedy}`);
    }
  }
}

const requirements = [
  {
    name: '@angular/core',
    supported: '>=21',
    accepts: (major: number) => major >= 21,
    remedy: 'Run `ng update @angular/core @angular/cli`, one major version at a time.',
  },
  {
    name: 'rxjs',
    supported: '^7.8.0',
    accepts: (major: number, minor: number) => major === 7 && minor >= 8,
    remedy: 'Run `npm install rxjs@7`.',
  },
];

interface Manifest {
  version?: string;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

function installedVersion(tree: Tree, name: string): string | undefined {
  return readManifest(tree, `/node_modules/${name}/package.json`).version;
}

// In a monorepo, or with Yarn's Plug'n'Play, the packages are installed outside the workspace.
function declaredVersion(tree: Tree, name: string): string | undefined {
  const { dependencies, devDependencies } = readManifest(tree, '/package.json');
  return dependencies?.[name] ?? devDependencies?.[name];
}

function readManifest(tree: Tree, path: string): Manifest {
  return tree.exists(path) ? (tree.readJson(path) as Manifest) : {};
}
