import fc from 'fast-check';
import { parseStoreName } from './store-name';

describe('parseStoreName', () => {
  it.each([
    'user-accounts',
    'UserAccounts',
    'userAccounts',
    'user_accounts',
    'USER_ACCOUNTS',
    ' user  accounts ',
    'UserAccountsStore',
    'user-accounts-store',
    'user-accounts.store',
    'user-accounts.store.ts',
  ])('reads %j', (typed) => {
    expect(parseStoreName(typed)).toEqual({
      folder: '',
      dashed: 'user-accounts',
      classified: 'UserAccounts',
      title: 'User accounts',
    });
  });

  it.each([
    ['APIKeys', 'api-keys', 'ApiKeys'],
    ['URLs', 'urls', 'Urls'],
    ['oauth2Tokens', 'oauth2-tokens', 'Oauth2Tokens'],
    ['bookstore', 'bookstore', 'Bookstore'],
    ['store', 'store', 'Store'],
    ['store-hours', 'store-hours', 'StoreHours'],
    ['cafe\u0301', 'café', 'Café'],
  ])('splits %s into its words', (typed, dashed, classified) => {
    expect(parseStoreName(typed)).toMatchObject({ dashed, classified });
  });

  it.each(['admin/Sales/cart', 'admin\\Sales\\cart'])('keeps the folders of %s', (typed) => {
    expect(parseStoreName(typed)).toMatchObject({ folder: 'admin/Sales/', dashed: 'cart' });
  });

  it.each(['', ' ', '-', '..', 'admin/', '2fa', "it's", 'a$b', 'a\nb', '<%= 1 %>', '🛒'])(
    'refuses %j',
    (typed) => {
      expect(() => parseStoreName(typed)).toThrow(`SLUICE082: ${JSON.stringify(typed)} cannot`);
    },
  );

  it('refuses any text, or makes an identifier and a name with nothing to escape', () => {
    const unit = fc.oneof(
      { arbitrary: fc.constantFrom(...'abAB1-_. ßİ'), weight: 9 },
      { arbitrary: fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }), weight: 1 },
    );
    fc.assert(
      fc.property(fc.string({ unit }), (typed) => {
        let name;
        try {
          name = parseStoreName(typed);
        } catch (error) {
          expect(String(error)).toContain('SLUICE082');
          return;
        }
        expect(name.classified).toMatch(/^\p{ID_Start}\p{ID_Continue}*$/u);
        expect(name.dashed + name.title).not.toMatch(/['"`\\/<>{}@$\n]/);
      }),
      { numRuns: 1000 },
    );
  });
});
