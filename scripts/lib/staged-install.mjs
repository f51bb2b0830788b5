import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pack, readManifest } from './package.mjs';
import { root, run } from './run.mjs';

/**
 * Packs `folder` and unpacks it into the node_modules of a temporary project, with no network.
 * Calls `use({ tarball, project, installed })`, returns its result and removes the project.
 */
export function withStagedInstall(folder, use) {
  const project = mkdtempSync(join(tmpdir(), 'ngx-sluice-package-'));
  try {
    const tarball = pack(folder, project);
    const installed = join(project, 'node_modules/ngx-sluice');
    mkdirSync(installed, { recursive: true });
    run('tar', ['-xzf', tarball, '--strip-components=1', '-C', installed]);

    // Only the declared ones, so that a forgotten dependency fails to import.
    const { dependencies, peerDependencies } = readManifest(installed);
    for (const name of Object.keys({ ...dependencies, ...peerDependencies })) {
      const link = join(project, 'node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(root, 'node_modules', name), link, 'junction');
    }
    return use({ tarball, project, installed });
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}
