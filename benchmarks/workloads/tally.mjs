/** A listener that counts and sums the numbers it hears. It is cheap, and a lost value shows. */
export function createTally() {
  const tally = {
    count: 0,
    sum: 0,
    last: undefined,
    listener(value) {
      tally.count++;
      tally.sum += value;
      tally.last = value;
    },
  };
  return tally;
}

/** The sum of the integers from 1 to `n`. */
export function sumTo(n) {
  return (n * (n + 1)) / 2;
}
