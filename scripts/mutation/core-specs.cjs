/* global describe */
// The core's specs as one test file, so that a mutant loads Angular once and not once per spec.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');

// Nobody reads a mutant's counterexample, so it need not be shrunk.
fc.configureGlobal({ ...fc.readConfigureGlobal(), endOnFailure: true });

const library = join(__dirname, '../../projects/ngx-sluice');
const isSlow = (spec) => /model|lifetime|sharing|recipes/.test(spec);

readdirSync(library, { recursive: true })
  .filter((file) => /^(operators|core)\b.*\.spec\.ts$/.test(file))
  .sort((a, b) => isSlow(a) - isSlow(b))
  .forEach((spec) => describe(spec, () => void require(join(library, spec))));
