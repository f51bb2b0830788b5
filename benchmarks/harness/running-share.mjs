/**
 * Starts watching this process. The returned function gives the share of the time since then in
 * which it had a processor: 1 on a quiet machine. A timing multiplied by it leaves out the waiting.
 */
export function watchRunningShare() {
  const usage = process.cpuUsage();
  const start = performance.now();
  return () => {
    const { user, system } = process.cpuUsage(usage);
    // Some systems count processor time in ticks, which a short span can miss.
    return Math.min(1, (user + system) / 1000 / (performance.now() - start)) || 1;
  };
}
