/**
 * The parts that are mutated, each with its source files and the specs that are to notice. A surviving
 * mutant runs all of those, so `maxRuns` cuts the slow property tests short.
 */
module.exports = {
  engine: {
    files: ['operators/**/*.ts', 'core/graph/*.ts', 'core/effects/scheduler/*.ts'],
    specs: /^(operators|core)\b/,
    maxRuns: Infinity,
  },
  persist: {
    files: ['persist/**/*.ts'],
    specs: /^(persist|testing.provide-sluice-testing)\b/,
    maxRuns: 12,
  },
  answers: {
    files: [
      'remote/http/{answers,change-answer,pages,query-answer}.ts',
      'internal/http-failure.ts',
    ],
    specs:
      /^(remote.(answers|http|errors|ids|loads|lookups|value|query-(edges|pages|reads))|requests.http-backoff|outbox.(retries|doubt|sending))\b/,
    maxRuns: 10,
  },
  order: {
    files: ['remote/changes/{failed-changes,lane,lanes,scheduler}.ts'],
    specs:
      /^(remote.(changes|actions|queue|references|statuses|bases|ids)|outbox.(actions|retries|doubt))\b/,
    maxRuns: 10,
  },
  results: {
    files: ['remote/queries/{result,journal,cache-entry}.ts'],
    specs: /^(remote.(quer|lookups|reference)|outbox.(offline-)?queries)/,
    maxRuns: 10,
  },
  remote: { files: ['remote/**/*.ts'], specs: /^(remote|outbox)\b/, maxRuns: 10 },
  outbox: { files: ['outbox/**/*.ts'], specs: /^outbox\b/, maxRuns: Infinity },
  views: { files: ['entities/views/*.ts'], specs: /^entities.views\b/, maxRuns: 40 },
};
