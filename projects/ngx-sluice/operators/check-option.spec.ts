import { inProduction } from '../spec-support/production';
import { checkOption } from './check-option';
import { SluiceError } from './sluice-error';

describe('checkOption', () => {
  const neverValid = [-1, -Infinity, NaN, '2', null, undefined, true, {}, Symbol('s')];

  it.each([
    ['limit', [1, 6, Infinity], [0, 1.5]],
    ['count', [0, 3, Infinity], [0.5]],
    ['duration', [0, 0.5, 2 ** 40, Infinity], [-0.1]],
  ] as const)('knows a %s', (kind, good, bad) => {
    for (const value of good) expect(checkOption('cart', 'size', value, kind)).toBe(value);
    for (const value of [...bad, ...neverValid]) {
      expect(() => checkOption('cart', 'size', value as number, kind)).toThrow(
        'SLUICE001: cart: size is',
      );
    }
  });

  it('says what it got and what it wants', () => {
    expect(() => checkOption('cart', 'size', '2' as never, 'limit')).toThrow(
      'SLUICE001: cart: size is "2". Pass an integer from 1 up, or Infinity.',
    );
    expect(() => checkOption('cart', 'wait', -1, 'duration')).toThrow(
      'SLUICE001: cart: wait is -1. Pass milliseconds from 0 up, or Infinity.',
    );
  });

  it('keeps the code and the subject in production', () => {
    expect(() => inProduction(() => checkOption('cart', 'size', 0, 'limit'))).toThrow(
      /^SLUICE001: cart: size$/,
    );
  });
});

describe('SluiceError', () => {
  it('carries a padded code, its name and a cause', () => {
    const error = new SluiceError(42, 'cart:', 'try again.', { cause: 'disk' });
    expect(error).toBeInstanceOf(Error);
    expect([error.name, error.code, error.message, error.cause]).toEqual([
      'SluiceError',
      'SLUICE042',
      'SLUICE042: cart: try again.',
      'disk',
    ]);
  });
});
