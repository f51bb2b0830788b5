import { Injectable } from '@angular/core';
import { Store } from 'ngx-sluice';
import { persist } from 'ngx-sluice/persist';
import { filter, pairwise, skip } from 'rxjs';
import * as z from 'zod/mini';

export const accountNames = { upper: 'Upper Lock depot', lower: 'Lower Lock depot' };
export type Account = keyof typeof accountNames;

/** Who is signed in, in every tab. The demo opens signed in, and asks for no password. */
@Injectable({ providedIn: 'root' })
export class SessionStore extends Store<{
  readonly account: Account | null;
  readonly isExpired: boolean;
  /** Whether the server has answered 401 since the last sign-in. */
  readonly isRefused: boolean;
}> {
  readonly account$ = this.select('account');
  /** Emits as an account is left, here or in another tab, before any request can go out. */
  readonly left$ = this.account$.pipe(
    pairwise(),
    filter(([before]) => before !== null),
  );
  /** Emits as an expired session is renewed, here or in another tab. */
  readonly renewed$ = this.select(({ isExpired, isRefused }) => !isExpired && !isRefused).pipe(
    skip(1),
    filter(Boolean),
  );

  constructor() {
    super(
      { account: 'upper', isExpired: false, isRefused: false },
      { name: 'session', freeze: 'strict' },
    );
    const schema = z.object({
      account: z.nullable(z.enum(['upper', 'lower'])),
      isExpired: z.optional(z.boolean()),
      isRefused: z.optional(z.boolean()),
    });
    persist(this, { key: 'orders.session', schema, sync: true });
  }

  signIn(account: Account): void {
    this.patchState({ account, isExpired: false, isRefused: false }, 'sign in');
  }

  /** Has the server answer 401, as it would to a token that has run out. */
  expire(): void {
    this.patchState({ isExpired: true }, 'expire');
  }

  noteRefusal(): void {
    this.patchState({ isRefused: true }, 'refused');
  }

  signOut(): void {
    this.patchState({ account: null }, 'sign out');
  }
}
