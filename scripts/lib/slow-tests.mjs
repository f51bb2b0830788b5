/**
 * The browser tests that `npm test` leaves to `npm run test:release`, so that CI keeps to its time on a slow machine.
 * Each pattern is matched against a test's file and title. `npm run test:browser` and `test:demo` run them all.
 */
export const slowTests = {
  browser: [
    /read rightly through (?!HttpClient, fetch, body|fetch|axios)/,
    /(sizes|page-life)\.e2e/,
    /100,000 rows and an edit/,
    /opens at half of/,
  ],
  demo: [
    /(bad-network|devtools|in-order|lasting-state|lifetimes|sharing|six-tabs)\.e2e/,
    /on every other view/,
  ],
};
