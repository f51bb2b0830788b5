import { expect } from '@playwright/test';
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { readManifest } from '../lib/package.mjs';
import { root } from '../lib/run.mjs';

const HOST = '127.0.0.1';
const installed = join(root, 'node_modules/json-server');

/**
 * json-server's own program, on a loopback port that stays the same through restarts. `start` takes a
 * command as the manual gives it, and runs it in `folder` with the repository's copy of that version.
 */
export async function jsonServerProcess(folder) {
  const port = await freePort();
  const origin = `http://${HOST}:${port}`;
  let child;

  async function start(command) {
    await stop();
    const { version, bin } = readManifest(installed);
    const [npx, name, ...args] = command.split(' ');
    assert.deepEqual([npx, name], ['npx', `json-server@${version}`]);
    const program = [join(installed, bin), ...args, '--host', HOST, '--port', `${port}`];
    child = spawn(process.execPath, program, {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    await expect(() => fetch(origin, { method: 'HEAD' })).toPass({ timeout: 30_000 });
  }

  async function stop() {
    if (child?.kill()) await once(child, 'exit');
    child = undefined;
  }

  return { origin, start, stop };
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
