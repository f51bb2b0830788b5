import { readManifest } from '../lib/package.mjs';
import { root } from '../lib/run.mjs';

/** Finds each `npm run` on a page that names no script in package.json. */
export function checkCommands({ file, text }) {
  const { scripts } = readManifest(root);
  return text.split('\n').flatMap((content, index) =>
    [...content.matchAll(/\bnpm run (\w+(?:[:-]\w+)*)/g)]
      .filter(([, name]) => !Object.hasOwn(scripts, name))
      .map(([, name]) => ({
        file,
        line: index + 1,
        message: `package.json has no script "${name}".`,
      })),
  );
}
