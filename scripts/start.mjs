import { buildDemo } from './lib/demo-build.mjs';
import { main } from './lib/run.mjs';

await main(async () => {
  const port = Number(process.env.PORT || 4200);
  if (!Number.isInteger(port) || port < 0 || port > 65_535) {
    throw new Error(`PORT is "${process.env.PORT}". Give a whole number from 0 to 65535.`);
  }
  buildDemo('development');

  // Imported late: on a fresh clone the server's dependencies have only just been installed.
  const { startServer } = await import('../demo-app/server/server.mjs');
  const { url } = await startServer({ port });
  console.log(`The demo and its API are running at ${url} (Ctrl+C stops them).`);
});
