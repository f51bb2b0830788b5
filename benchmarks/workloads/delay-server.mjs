// Runs in a child process: an HTTP server on loopback that answers after the delay it is asked for.
import { once } from 'node:events';
import { createServer } from 'node:http';

let open = 0;
let peak = 0;

export async function listen() {
  const server = createServer((request, response) => {
    const query = new URL(request.url, 'http://127.0.0.1').searchParams;
    peak = Math.max(peak, ++open);
    setTimeout(
      () => {
        open--;
        response.end(JSON.stringify({ index: Number(query.get('index')) }));
      },
      Number(query.get('delay')),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** The most requests that were open at once since the last call. */
export function takePeak() {
  const result = peak;
  peak = 0;
  return result;
}
