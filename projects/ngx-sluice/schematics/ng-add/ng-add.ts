import { chain, noop, type Rule } from '@angular-devkit/schematics';
import { readWorkspace } from '@schematics/angular/utility';
import { findProject } from '../workspace/find-project';
import { keepTextFormat } from '../workspace/keep-text-format';
import { addDevtools } from './add-devtools';
import { checkVersions } from './check-versions';
import { registerCollection } from './register-collection';

/** `ng add ngx-sluice`. Each step does nothing when its work is already there. */
export function ngAdd(options: { project?: string; devtools: boolean }): Rule {
  return async (tree) => {
    checkVersions(tree);
    const workspace = await readWorkspace(tree);
    // A mistyped name is an error even when no step needs the project.
    if (options.project !== undefined) findProject(workspace, options.project);

    return chain([
      keepTextFormat(registerCollection(workspace)),
      options.devtools ? keepTextFormat(addDevtools(workspace, options.project)) : noop(),
      (_tree, { logger }) => logger.info(nextSteps),
    ]);
  };
}

const nextSteps = `ngx-sluice is ready. Next, generate a store:
  ng generate store cart                         a store and its spec
  ng generate store cart --component             and a component that shows it
  ng generate store todos --entity --component   a list with optimistic edits
Then point the store's API_URL at your server, and run \`ng test\`.`;
