import { HttpProblem, InvalidFields } from './http-problem.mjs';

/** Each account's profile. No two have the same email address. */
export class Profiles {
  /** The versions start from the clock, so that after a restart they beat those that browsers have kept. */
  #byAccount = new Map([
    ['upper', { name: 'Upper Lock depot', email: 'upper@example.com', version: Date.now() }],
    ['lower', { name: 'Lower Lock depot', email: 'lower@example.com', version: Date.now() }],
  ]);

  of(account) {
    return this.#byAccount.get(account);
  }

  /** Refuses an edit that was made to another version than the present one. */
  edit(account, fields, version = this.of(account).version) {
    if (version !== this.of(account).version)
      throw new HttpProblem(412, 'The profile was changed elsewhere.');
    const others = [...this.#byAccount].filter(([owner]) => owner !== account);
    if (others.some(([, { email }]) => email.toLowerCase() === fields.email?.toLowerCase()))
      throw new InvalidFields({ email: ['Another account has this address.'] });
    this.#byAccount.set(account, { ...this.of(account), ...fields, version: version + 1 });
    return this.of(account);
  }
}
