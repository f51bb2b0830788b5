import { test as base, expect } from '@playwright/test';
import { seeded } from '../../../scripts/lib/seeded.mjs';
import { startServer } from '../../server/server.mjs';
import { ApiTraffic } from './api-traffic';

/**
 * Playwright's `test` with a server of its own for each test. A test also fails on any console
 * error or warning, uncaught exception, or request to another server, in any of its tabs.
 * Chromium's own line for a failed request does not count.
 */
export const test = base.extend<Fixtures>({
  build: ['development', { option: true }],

  // eslint-disable-next-line no-empty-pattern -- Playwright reads dependencies from the pattern.
  traffic: ({}, use) => use(new ApiTraffic()),

  server: async ({ build, traffic }, use) => {
    const server = await startServer({ build, intercept: traffic.intercept, random: seeded() });
    await use(server);
    await server.close();
  },

  baseURL: ({ server }, use) => use(server.url),

  context: async ({ context, server }, use) => {
    const problems: string[] = [];
    context.on('weberror', (event) => problems.push(String(event.error().stack)));
    context.on('console', (message) => {
      const text = message.text();
      if (/error|warning/.test(message.type()) && !simulatedFailure.test(text)) problems.push(text);
    });
    context.on('request', (request) => {
      if (new URL(request.url()).origin !== server.url) problems.push(`Asked for ${request.url()}`);
    });
    await use(context);
    expect(problems).toEqual([]);
  },
});

export { expect };

interface Fixtures {
  build: 'development' | 'production';
  traffic: ApiTraffic;
  server: Awaited<ReturnType<typeof startServer>>;
}

/** Chromium itself prints this line for each failed response, and no page can prevent it. */
const simulatedFailure =
  /^Failed to load resource: (.* status of (401|404|412|422|429|500|503) |net::ERR_(INTERNET_DISCONNECTED|FAILED))/;
