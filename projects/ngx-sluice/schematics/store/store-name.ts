import { BAD_NAME } from '../error-codes';
import { SchematicError } from '../schematic-error';

/** The spellings of one name, without the word "store". */
export interface StoreName {
  /** What was typed before the name: `admin/`. */
  readonly folder: string;
  /** `user-accounts` */
  readonly dashed: string;
  /** `UserAccounts` */
  readonly classified: string;
  /** `User accounts` */
  readonly title: string;
}

/** Reads a name however it was typed: `admin\UserAccounts`, `admin/user_accounts.store.ts`. */
export function parseStoreName(typed: string): StoreName {
  const folders = typed.trim().normalize().split(/[\\/]/);
  const name = (folders.pop() ?? '').replace(/\.ts$/, '');
  const words = splitWords(name);
  if (words.length > 1 && words.at(-1) === 'store') words.pop();

  if (!/^\p{L}[\p{L}\p{M}\p{Nd}]*$/u.test(words.join(''))) {
    throw new SchematicError(
      BAD_NAME,
      `${JSON.stringify(typed)} cannot name a store. Start the name with a letter and use ` +
        'letters, digits and dashes, as in "cart" or "admin/user-accounts".',
    );
  }
  return {
    // The closing slash keeps the folder of `/cart` absolute.
    folder: folders.map((folder) => `${folder}/`).join(''),
    dashed: words.join('-'),
    classified: words.map(capitalize).join(''),
    title: capitalize(words.join(' ')),
  };
}

function splitWords(name: string): string[] {
  return name
    .replace(/([\p{Ll}\p{Nd}])(\p{Lu})/gu, '$1 $2') // userAccounts
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2') // APIKeys, but not URLs
    .toLowerCase()
    .split(/[-_. ]/)
    .filter(Boolean);
}

function capitalize([first, ...rest]: string): string {
  return first.toUpperCase() + rest.join('');
}
