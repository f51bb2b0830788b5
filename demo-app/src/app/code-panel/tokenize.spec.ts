import fc from 'fast-check';
import { tokenize } from './tokenize';

describe('tokenize', () => {
  it('finds comments, literals, keywords and calls', () => {
    const coloured = tokenize("const news = get('//', 1_000); // new").filter(({ kind }) => kind);
    expect(coloured.map(({ kind, text }) => `${kind} ${text}`)).toEqual([
      'keyword const',
      'call get',
      "literal '//'",
      'literal 1_000',
      'comment // new',
    ]);
  });

  it('never loses a character', () => {
    const rejoined = (code) =>
      tokenize(code)
        .map(({ text }) => text)
        .join('');
    const unit = fc.constantFrom(..."/*'`\n (a1é😀");
    fc.assert(fc.property(fc.string({ unit }), (code) => rejoined(code) === code));
  });
});
