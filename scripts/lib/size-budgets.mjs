/**
 * The most that each import from `ngx-sluice` may add to an application, in gzipped bytes.
 */
export const sizeBudgets = [
  { names: ['Store', 'injectCollector'], budget: 8000 },
  { names: ['concatMapEager'], budget: 1200 },
  { names: ['injectCollector'], budget: 1000 },
];
