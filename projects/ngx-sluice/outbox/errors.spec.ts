import { computed, signal } from '@angular/core';
import { resetStore, Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { remoteCollection } from 'ngx-sluice/remote';
import { expectError } from '../spec-support/expect-error';
import { explode } from '../spec-support/owner';
import { outbox } from './index';
import { useBrowser } from './spec-support/browser';
import { openTab } from './spec-support/open-tab';

const browser = useBrowser();
const { settle } = browser;
const valid = { key: 'rows', owner: 'ann' };
const attach = (box) => remoteCollection(new Store({ rows: entities() }), 'rows', { outbox: box });

it.each([
  ['key', ['', 7], 'not empty'],
  ['owner', ['', null], 'or a signal'],
  ['version', [0, 1.5], 'positive integer'],
  ['migrations', [null, explode, { 0: explode }, { 2: explode, 3: 'step' }], 'to functions'],
  ['classify', ['retry'], 'must be a function'],
])('names a bad %s', async (option, values, advice) => {
  for (const value of values) {
    const raise = () => outbox({ ...valid, [option]: value });
    await expectError(raise, `SLUICE001: outbox: ${option}`, advice);
  }
});

it('asks for a key when it has no options', () => {
  expect(() => outbox(undefined as never)).toThrow('outbox: key');
});

it('refuses to serve two collections', async () => {
  const box = outbox(valid);
  openTab({}, { outbox: box });
  await expectError(() => attach(box), 'SLUICE001: outbox: reuse', 'for each remote collection');
});

it('needs an injector to watch a signal', async () => {
  const raise = () => attach(outbox({ ...valid, owner: signal('ann') }));
  await expectError(raise, 'SLUICE001: outbox: injector', 'injection context');
});

it.each([
  [null, []],
  [undefined, []],
  ['', ['SLUICE001']],
  [7, ['SLUICE001']],
])('takes %p for no owner, and says so once if that is a mistake', async (nobody, codes) => {
  const tab = openTab({ owner: signal(nobody as never) });
  await settle();
  expect(tab.codes()).toEqual(codes);
  tab.resume();
  await settle();
  expect([tab.codes(), browser.channels.open.size]).toEqual([codes, 0]);
  for (const error of tab.errors) expect(`${error}`).toContain('outbox: owner');
});

it('fails a change while there is no owner, or the signal throws', async () => {
  for (const owner of [signal(null), computed(explode)]) {
    const raise = async () => {
      const tab = openTab({ owner });
      const { outcome } = tab.update('x', { a: 1 });
      tab.close();
      return (await outcome)['error'];
    };
    await expectError(raise, 'SLUICE102: outbox("rows"): owner', 'Sign in first');
  }
});

it('says why a change cannot be stored', async () => {
  browser.breakDatabase();
  const raise = async () => {
    const tab = openTab();
    await tab.update('x', { a: 1 }).stored;
    expect(tab.errors).toMatchObject([{ cause: { name: 'SecurityError' } }]);
    return tab.errors[0];
  };
  await expectError(raise, 'SLUICE100: outbox("rows"):', 'cannot store a change (SecurityError');
});

it('sends a change from memory that cannot be stored after a reset', async () => {
  const tab = openTab();
  await settle();
  resetStore(tab.store);
  const { stored } = tab.update('x', { a: explode });
  await settle();
  expect([await stored, tab.codes(), tab.open()]).toEqual([false, ['SLUICE100'], 'update x']);
});

it('says which change cannot be read, and why', async () => {
  const newer = openTab({ version: 2 });
  await newer.update('x', { a: 1 }).stored;
  newer.close();
  const raise = async () => {
    const tab = openTab();
    await settle();
    expect(tab.errors).toMatchObject([{ cause: { name: 'RangeError' } }]);
    return tab.errors[0];
  };
  await expectError(raise, 'SLUICE101: outbox("rows"): change 1', 'A newer release stored it');
});

it('reports an unreadable change once, though its entry changes', async () => {
  openTab({ version: 2 }).update('x', { a: 1 });
  await settle();
  const tab = openTab();
  await settle();
  await browser.withDatabase(async (db) => {
    await db.put('changes', { ...(await db.get('changes', 1)), input: 'other' });
  });
  for (const type of ['pagehide', 'pageshow']) window.dispatchEvent(new Event(type));
  await settle();
  expect(tab.codes()).toEqual(['SLUICE101']);
});
