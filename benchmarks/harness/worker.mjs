// A child process. It calls the exports of one module as its parent asks, and sends the results.
import { pathToFileURL } from 'node:url';

const loading = import(pathToFileURL(process.argv[2]));

process.on('message', async ({ name, args }) => {
  try {
    process.send({ result: await (await loading)[name](...args) });
  } catch (error) {
    process.send({ error: error.stack ?? String(error) });
  }
});
process.on('disconnect', () => process.exit());
