import { times } from './format.mjs';

const width = 920;
const plot = { left: 410, right: 850, top: 64, rowHeight: 26 };
const colors = { faster: '#0b6fa4', slower: '#c8500a', ink: '#1f2328', grid: '#d8dee4' };

/** An SVG with a bar for each workload's `ratio` and a mark at its `target`, on a log scale. */
export function ratioChart(results) {
  const powers = results.flatMap(({ ratio, target }) => [ratio, target]).map(Math.log10);
  const lowest = Math.floor(Math.min(0, ...powers));
  const highest = Math.ceil(Math.max(1, ...powers));
  const x = (ratio) =>
    Math.round(
      plot.left + ((Math.log10(ratio) - lowest) / (highest - lowest)) * (plot.right - plot.left),
    );
  const bottom = plot.top + results.length * plot.rowHeight;
  const height = bottom + 36;
  const ticks = Array.from({ length: highest - lowest + 1 }, (_, step) => 10 ** (lowest + step));
  const title = 'Speed of ngx-sluice over the fastest peer in each workload';
  const legend = 'Log scale. Right of 1× is faster, left is slower. ◆ marks the target.';

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="${colors.ink}">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(16, 26, title, 'font-size="16" font-weight="600"'),
    text(16, 46, legend),
    ...ticks.flatMap((tick) => [
      `<path d="M${x(tick)} ${plot.top}V${bottom}" stroke="${tick === 1 ? colors.ink : colors.grid}"/>`,
      text(x(tick), bottom + 18, times(tick), 'text-anchor="middle"'),
    ]),
    ...results.flatMap((result, index) =>
      row(result, x, plot.top + (index + 0.5) * plot.rowHeight),
    ),
    '</svg>\n',
  ].join('\n');
}

function row({ title, ratio, target }, x, y) {
  const color = ratio < 1 ? colors.slower : colors.faster;
  return [
    text(plot.left - 12, y + 4, title.replaceAll('`', ''), 'text-anchor="end"'),
    `<path d="M${x(1)} ${y}H${x(ratio)}" stroke="${color}" stroke-width="16"/>`,
    `<path d="M${x(target)} ${y - 5}l5 5-5 5-5-5z" stroke="#fff"/>`,
    text(width - 16, y + 4, times(ratio), `text-anchor="end" font-weight="600" fill="${color}"`),
  ];
}

function text(x, y, content, attributes = '') {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" ${attributes}>${escaped}</text>`;
}
