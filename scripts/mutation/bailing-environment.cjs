const { TestEnvironment } = require('jest-environment-jsdom');

/** It fills a size limit, which takes seconds. */
const tooSlow = /beyond 100,000/;

/** Skips the tests after the first failure, which is all it takes to kill a mutant. */
module.exports = class extends TestEnvironment {
  #hasFailed = false;

  handleTestEvent({ name, test }) {
    if (name === 'test_fn_failure') this.#hasFailed = true;
    if (name === 'test_start' && (this.#hasFailed || tooSlow.test(test.name))) test.mode = 'skip';
  }
};
