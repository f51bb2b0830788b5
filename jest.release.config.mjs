import workspace from './jest.config.mjs';

const [zoneless] = workspace.projects;

export default {
  ...zoneless,
  testTimeout: workspace.testTimeout,
  testMatch: ['<rootDir>/projects/**/*.release.spec.ts'],
  testPathIgnorePatterns: ['/node_modules/'],
};
