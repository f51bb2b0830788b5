import { sourceRegion } from './source-region';

describe('sourceRegion', () => {
  const lines = [
    '// #region ab',
    'no',
    '// #endregion',
    '  // #region a',
    '  if (x) {',
    '    y();',
    '',
    '  }',
    '  // #endregion',
  ];

  it.each(['\n', '\r\n'])('takes the named lines out of text joined by %j', (newline) => {
    expect(sourceRegion(lines.join(newline), 'a')).toBe('if (x) {\n  y();\n\n}');
  });

  it('names a region that is missing or never ends', () => {
    expect(() => sourceRegion(lines.join('\n'), 'b')).toThrow('"b"');
    expect(() => sourceRegion(lines.slice(0, -1).join('\n'), 'a')).toThrow('"a"');
  });
});
