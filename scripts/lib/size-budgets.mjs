/**
 * The most that each import from `ngx-sluice` may add to an application, in gzipped bytes. Where a
 * `target` is given, it is not met yet, and the budget keeps the size from growing meanwhile.
 */
export const sizeBudgets = [
  { names: ['Store', 'injectCollector'], budget: 7500, target: 5500 },
  { names: ['concatMapEager'], budget: 1200 },
  { names: ['injectCollector'], budget: 1000 },
];
