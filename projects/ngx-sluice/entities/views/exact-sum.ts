/**
 * A sum that holds its finite terms exactly, as doubles that do not overlap (Shewchuk's method), and
 * counts the others. So taking a term out leaves no trace of it, and the order of terms does not matter.
 */
export class ExactSum {
  /** Smallest first. */
  readonly #parts: number[] = [];
  #nans = 0;
  #positiveInfinities = 0;
  #negativeInfinities = 0;
  /** What the finite terms overflowed to, if they did. Then the sum must be made afresh. */
  overflow = 0;

  /** The exact sum, rounded once. */
  get value(): number {
    const above = this.#positiveInfinities ? Infinity : 0;
    const below = this.#negativeInfinities ? -Infinity : 0;
    return this.#nans
      ? NaN
      : above || below || this.overflow
        ? above + below + this.overflow
        : this.#rounded();
  }

  add(term: number, sign: 1 | -1): void {
    if (Number.isFinite(term)) this.#addFinite(term * sign);
    else if (term === Infinity) this.#positiveInfinities += sign;
    else if (term === -Infinity) this.#negativeInfinities += sign;
    else this.#nans += sign;
  }

  #addFinite(term: number): void {
    const parts = this.#parts;
    let kept = 0;
    let carry = term;
    for (const part of parts) {
      const sum = carry + part;
      const lost = Math.abs(carry) < Math.abs(part) ? carry - (sum - part) : part - (sum - carry);
      if (lost) parts[kept++] = lost;
      carry = sum;
    }
    if (!Number.isFinite(carry)) this.overflow ||= carry;
    parts[kept] = carry;
    if (parts.length > kept + 1) parts.length = kept + 1;
  }

  #rounded(): number {
    const parts = this.#parts;
    let [sum, lost, at] = [0, 0, parts.length];
    while (at > 0 && !lost) {
      const [high, part] = [sum, parts[--at]];
      sum = high + part;
      lost = part - (sum - high);
    }
    // Exactly halfway between two doubles, the parts that remain decide the direction.
    const isPastHalfway = at > 0 && Math.sign(lost) === Math.sign(parts[at - 1]);
    return isPastHalfway && sum + 2 * lost - sum === 2 * lost ? sum + 2 * lost : sum;
  }
}
