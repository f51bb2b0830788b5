import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { installedVersion } from '../harness/prepare.mjs';

export const storePackages = [
  '@ngrx/component-store',
  '@ngrx/signals',
  '@ngneat/elf',
  '@rx-angular/state',
];

/** Says what made a result, where and when. */
export function provenance(command) {
  const machine = [
    cpus()[0]?.model.trim() ?? 'an unknown processor',
    `${availableParallelism()} cores`,
    `${Math.round(totalmem() / 2 ** 30)} GB`,
    `${type()} ${process.arch}`,
    `Node ${process.versions.node}`,
  ];
  return `From \`${command}\` on ${new Date().toISOString().slice(0, 10)}: ${machine.join(', ')}.`;
}

/** Names the installed versions of `packages`, and of what they all run on. */
export function versions(packages) {
  const list = [...packages, '@angular/core', 'rxjs'].map(
    (name) => `\`${name}\` ${installedVersion(name)}`,
  );
  return `Versions: ${list.join(', ')}.`;
}
