import { join } from 'node:path';
import workspace from '../../jest.config.mjs';
import { root } from '../lib/run.mjs';

const [zoneless] = workspace.projects;

export default {
  ...zoneless,
  rootDir: root,
  testEnvironment: join(root, 'scripts/mutation/bailing-environment.cjs'),
  testMatch: ['<rootDir>/scripts/mutation/specs.cjs'],
  // Below Stryker's own limit, at which a hanging mutant costs a new process.
  testTimeout: 4000,
};
