/** The milliseconds that a page has spent in script. Needs `Performance.enable`. */
export async function scriptTime(devtools) {
  const { metrics } = await devtools.send('Performance.getMetrics');
  return metrics.find(({ name }) => name === 'ScriptDuration').value * 1000;
}
