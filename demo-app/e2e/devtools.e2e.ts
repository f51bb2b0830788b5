import { boardOf } from './support/board';
import { expect, test } from './support/demo-test';

for (const [build, heard] of [
  ['development', true],
  ['production', false],
] as const) {
  test.describe(`the ${build} build`, () => {
    test.use({ build });

    test(`${heard ? 'reports' : 'says nothing'} to Redux DevTools`, async ({ page }) => {
      await page.addInitScript(() => {
        const actions: string[] = [];
        const ignore = () => undefined;
        const connect = ({ name }) => ({
          init: ignore,
          subscribe: ignore,
          unsubscribe: ignore,
          send: ({ type }) => actions.push(`${name} > ${type}`),
        });
        Object.assign(window, { actions, __REDUX_DEVTOOLS_EXTENSION__: { connect } });
      });
      const board = boardOf(page);
      await board.open();
      await board.button('One more in order 10000').click();
      await board.settled();

      const actions = await page.evaluate<string[]>('actions');
      expect(actions.includes('ngx-sluice demo: orders > orders.send: call')).toBe(heard);
    });
  });
}
