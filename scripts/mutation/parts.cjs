/**
 * The parts that are mutated, each with its folders and the specs that are to notice. A surviving
 * mutant runs all of those, so `maxRuns` cuts the slow property tests short.
 */
module.exports = {
  engine: {
    folders: ['operators', 'core/graph', 'core/effects/scheduler'],
    specs: /^(operators|core)\b/,
    maxRuns: Infinity,
  },
  persist: {
    folders: ['persist'],
    specs: /^(persist|testing.provide-sluice-testing)\b/,
    maxRuns: 12,
  },
  remote: { folders: ['remote'], specs: /^(remote|outbox)\b/, maxRuns: 10 },
  outbox: { folders: ['outbox'], specs: /^outbox\b/, maxRuns: Infinity },
  views: { folders: ['entities/views'], specs: /^entities.views\b/, maxRuns: 40 },
};
