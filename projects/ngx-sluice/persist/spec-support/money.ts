import type { StoredType } from '../index';

export class Money {
  constructor(readonly cents: number) {}
}

export class Line {
  constructor(
    readonly id: string,
    readonly price: Money,
  ) {}
}

export const types = {
  money: {
    is: (value) => value instanceof Money,
    encode: ({ cents }) => cents,
    decode: (cents) => new Money(cents),
  } satisfies StoredType<Money, number>,
  line: {
    is: (value) => value instanceof Line,
    encode: ({ id, price }) => ({ id, price }),
    decode: ({ id, price }) => new Line(id, price),
  } satisfies StoredType<Line, { id: string; price: Money }>,
};
