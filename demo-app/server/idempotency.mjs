const remembered = 100_000;

/**
 * Makes a function that carries a write out once for each `Idempotency-Key`, and gives the first answer
 * again after that. A real server stores the key in the write's own transaction.
 */
export function idempotently() {
  const answers = new Map();
  return (account, key, write) => {
    if (key === undefined) return write();
    const name = `${account} ${key}`;
    if (!answers.has(name)) answers.set(name, write());
    const answer = answers.get(name);
    if (answers.size > remembered) answers.delete(answers.keys().next().value);
    return answer;
  };
}
