/**
 * Measures each entrant once a round, one at a time, and returns each one's results. Who goes
 * first rotates, so a slow spell of the machine falls on all alike.
 */
export async function alternate(entrants, rounds, measure) {
  const results = entrants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < entrants.length; turn++) {
      const index = (round + turn) % entrants.length;
      results[index].push(await measure(entrants[index]));
    }
  }
  return results;
}

export function median(values) {
  return quantile(values, 0.5);
}

/** Half the interquartile range, as a share of the median. */
export function spread(values) {
  return (quantile(values, 0.75) - quantile(values, 0.25)) / 2 / median(values);
}

function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}
