import js from '@eslint/js';
import angular from 'angular-eslint';
import { defineConfig, globalIgnores, includeIgnoreFile } from 'eslint/config';
import globals from 'globals';
import { fileURLToPath } from 'node:url';
import typescript from 'typescript-eslint';

const library = 'projects/ngx-sluice';
const tests = ['**/*.spec.ts', '**/*.test-d.ts', '**/spec-support/**', '**/e2e/**'];

/** Limits a folder's imports to its own entry point's files and the listed packages. */
function mayImport(folder, packages) {
  const depth = folder.split('/').length;
  const message = `${folder} may import only its own entry point and: ${packages.join(', ')}.`;
  const patterns = [
    { regex: `^(?!\\.|(${packages.join('|')})$)`, message },
    { regex: `^(\\.\\./){${depth}}`, message },
    { regex: '^@angular/', importNamePattern: '^ɵ', message: 'Use the public API of Angular.' },
  ];
  return {
    files: [`${library}/${folder}/*.ts`],
    ignores: tests,
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

/** The engine knows nothing of Angular, so it cannot reach the folders that do. */
function engine(folder, siblings) {
  const config = mayImport(`core/${folder}`, operators);
  config.rules['no-restricted-imports'][1].patterns.push({
    regex: `^\\.\\./(?!(${siblings.join('|')})/)`,
    message: `core/${folder} must stay free of Angular.`,
  });
  return config;
}

const operators = ['rxjs', 'ngx-sluice/operators'];
const core = [...operators, '@angular/core'];
const addOn = [...core, 'ngx-sluice'];
const persist = ['ngx-sluice/entities', 'devalue', 'idb-keyval', '@standard-schema/spec'];

export default defineConfig(
  includeIgnoreFile(fileURLToPath(new URL('.gitignore', import.meta.url))),
  globalIgnores(['**/*.template']),
  {
    files: ['**/*.{js,mjs,cjs}'],
    extends: [js.configs.recommended],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
  {
    files: ['**/*.{ts,mts}'],
    extends: [
      js.configs.recommended,
      typescript.configs.recommended,
      typescript.configs.stylistic,
      angular.configs.tsRecommended,
    ],
    processor: angular.processInlineTemplates,
  },
  {
    files: ['**/*.{ts,mts}'],
    ignores: tests,
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['**/*.html'],
    extends: [angular.configs.templateRecommended, angular.configs.templateAccessibility],
  },
  mayImport('operators', ['rxjs']),
  mayImport('core', core),
  mayImport('core/*', core),
  engine('graph', ['graph']),
  engine('state', ['graph']),
  engine('scheduler', ['graph', 'state']),
  mayImport('add-to', ['rxjs', 'ngx-sluice']),
  mayImport('entities', addOn),
  mayImport('requests', [...addOn, '@angular/common/http']),
  mayImport('persist', [...addOn, ...persist, '@angular/common']),
  mayImport('history', addOn),
  mayImport('devtools', [...addOn, '@angular/common', 'ngx-sluice/entities']),
  mayImport('testing', addOn),
);
