/* global describe, jest */
// A part's specs as one test file, so that a mutant loads Angular once and not once per spec.
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { specs, maxRuns } = require('./parts.cjs')[process.env.MUTATED_PART];

// Nobody reads a mutant's counterexample, so it need not be shrunk.
const assert = (property, { numRuns = 100, ...options } = {}) =>
  fc.assert(property, { ...options, numRuns: Math.min(numRuns, maxRuns), endOnFailure: true });
jest.doMock('fast-check', () => ({ ...fc, assert, default: { ...fc, assert }, __esModule: true }));

const library = join(__dirname, '../../projects/ngx-sluice');
const isSlow = (spec) => /model|lifetime|sharing|recipes/.test(spec);
const needsOtherSetUp = (spec) =>
  /\.(zone|release)\.spec\.ts$/.test(spec) ||
  readFileSync(join(library, spec), 'utf8').includes('@jest-environment');

readdirSync(library, { recursive: true })
  .filter((file) => file.endsWith('.spec.ts') && specs.test(file) && !needsOtherSetUp(file))
  .sort((a, b) => isSlow(a) - isSlow(b))
  .forEach((spec) => describe(spec, () => void require(join(library, spec))));
