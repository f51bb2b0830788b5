/** Apart from the clients themselves, which load only in a page. */
export const clientNames = [
  'HttpClient, fetch, body',
  'HttpClient, fetch, response',
  'HttpClient, fetch, events',
  'HttpClient, XHR, body',
  'HttpClient, XHR, response',
  'HttpClient, XHR, events',
  'HttpClient, body, rethrowing with a cause',
  'fetch',
  'axios',
  'ky',
  'openapi-fetch',
  'postgrest-js',
] as const;

export type ClientName = (typeof clientNames)[number];

/** Whether a handler's value has the headers of a successful response. */
export const showsHeaders = (client: ClientName) => !/body|postgrest/.test(client);
