import { availableParallelism } from 'node:os';

const library = '<rootDir>/projects/ngx-sluice';

const compiler = [
  'jest-preset-angular',
  { tsconfig: `${library}/tsconfig.spec.json`, stringifyContentPathRegex: '\\.html$' },
];

const angular = {
  testEnvironment: 'jsdom',
  modulePathIgnorePatterns: ['<rootDir>/(dist|out-tsc|\\.stryker-tmp)', `${library}/package.json`],
  moduleNameMapper: {
    '^ngx-sluice$': `${library}/core/index.ts`,
    '^ngx-sluice/(.*)$': `${library}/$1/index.ts`,
  },
  transform: {
    '^.+\\.(ts|js|mjs|html)$': compiler,
  },
  // Angular and devalue ship as ES modules only.
  transformIgnorePatterns: ['node_modules/(?!(.*\\.mjs$|devalue/))'],
  testPathIgnorePatterns: ['/node_modules/', '/schematics/'],
};

export default {
  testTimeout: 30_000,
  // Jest leaves a core to its main process, which only waits. On two cores that halves the speed.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  projects: [
    {
      ...angular,
      displayName: 'zoneless',
      setupFilesAfterEnv: [`${library}/spec-support/setup-zoneless.ts`],
      testMatch: [`${library}/**/*.spec.ts`, '<rootDir>/demo-app/src/**/*.spec.ts'],
      testPathIgnorePatterns: [...angular.testPathIgnorePatterns, '\\.(zone|release)\\.spec\\.ts$'],
    },
    {
      ...angular,
      displayName: 'zone.js',
      setupFilesAfterEnv: [`${library}/spec-support/setup-zone.ts`],
      // A `.both.spec.ts` file runs here and in the zoneless project.
      testMatch: [`${library}/**/*.{zone,both}.spec.ts`],
    },
    {
      displayName: 'schematics',
      testEnvironment: 'node',
      roots: [`${library}/schematics`],
      setupFilesAfterEnv: [`${library}/spec-support/seed.ts`],
      transform: { '\\.ts$': compiler },
    },
  ],
};
