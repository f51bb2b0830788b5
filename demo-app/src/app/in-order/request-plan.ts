/** The eight requests that every lane sends. Their times are uneven, so answers overtake. */
export function planRequests(latency: number, failures: number): PlannedRequest[] {
  const failing = firstToFail.slice(0, failures);
  return relativeLatencies.map((relative, index) => ({
    number: index + 1,
    latency: Math.round(relative * latency),
    fails: failing.includes(index + 1),
  }));
}

export interface PlannedRequest {
  readonly number: number;
  readonly latency: number;
  readonly fails: boolean;
}

const relativeLatencies = [1.9, 0.7, 1.2, 0.4, 1.8, 0.5, 0.9, 0.6];
const firstToFail = [3, 6, 1, 8, 4, 7, 2, 5];
