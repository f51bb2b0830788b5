/**
 * Names an error as the tables do, whichever client made it: by the library's code, by its HTTP
 * status, as `no answer`, or else by its name.
 */
export function causeOf(error) {
  const chain = [];
  for (let link = error; link; link = link.cause) chain.push(link, link.response ?? {});
  // SLUICE091 says only that there is a status.
  const code = chain.find(({ code }) => /^SLUICE(?!091)/.test(code))?.code;
  const status = chain.find(({ status }) => status >= 300)?.status;
  return code ?? status ?? (chain.some(isUnanswered) ? 'no answer' : error?.name);
}

const isUnanswered = ({ status, name, code, message }) =>
  status === 0 ||
  name === 'TimeoutError' ||
  ['ERR_NETWORK', 'ECONNABORTED'].includes(code) ||
  ['Failed to fetch', 'network error'].includes(message);
