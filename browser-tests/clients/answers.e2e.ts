import { expect, test } from '@playwright/test';
import { bundlePage } from '../support/bundle-page';
import { Api, startServer } from './answer-server';
import { changeAnswers } from './change-table';
import { type ClientName, clientNames } from './client-names';
import { expectedOfChange, expectedOfLoad } from './expectations';
import { loadAnswers } from './load-table';

test.describe.configure({ mode: 'parallel' });

let script: Promise<string> | undefined;

for (const client of clientNames) {
  test(`every answer is read rightly through ${client}`, async ({ page }) => {
    const table = [...changesOf(client), ...loadsOf(client)].map((entry, index) => ({
      ...entry,
      path: `cell-${index}`,
    }));
    const apis = new Map(table.map(({ path, replies }) => [path, new Api(replies)]));
    const server = await startServer(await (script ??= bundlePage('clients/cells-page.ts')), apis);
    try {
      await page.goto(server.url);
      const cells = table.map(({ path, cell }) => ({ path, ...cell }));
      const seen = await page.evaluate((given) => window.runCells(...given), [client, cells]);
      for (const { name, path, expected } of table) {
        const { writes, rows } = apis.get(path);
        const actual = { ...seen[path], server: { writes, rows: [...rows.values()] } };
        expect.soft(actual, `${client} | ${name}`).toEqual(expected);
      }
    } finally {
      server.close();
    }
  });
}

function changesOf(client: ClientName) {
  return changeAnswers.flatMap((answer) => {
    const { name, replies, timeout, holdsBack } = answer;
    return ['create', 'update', 'remove'].flatMap((kind) =>
      [false, true].map((hasOutbox) => ({
        name: `${name} | ${kind} ${hasOutbox ? 'with' : 'without'} an outbox`,
        replies,
        cell: { kind, hasOutbox, timeout, attempts: replies.length, lingers: holdsBack?.(client) },
        expected: expectedOfChange(answer, client, kind, hasOutbox),
      })),
    );
  });
}

function loadsOf(client: ClientName) {
  return loadAnswers.map((answer) => ({
    name: `${answer.name} | load`,
    replies: [answer.reply],
    cell: { kind: 'load', attempts: 1 },
    expected: expectedOfLoad(answer, client),
  }));
}
