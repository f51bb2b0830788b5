import { callRule, type Rule, type Tree } from '@angular-devkit/schematics';
import { addRootProvider, type WorkspaceDefinition } from '@schematics/angular/utility';
import { lastValueFrom } from 'rxjs';
import { findProject, isApplication, sourceRootOf } from '../workspace/find-project';

/**
 * Provides DevTools in an application's root, for development builds only. Where it cannot, it
 * says how to do so by hand: the rest of the set-up is still worth having.
 */
export function addDevtools(workspace: WorkspaceDefinition, chosen: string | undefined): Rule {
  return async (tree, context) => {
    const applications = [...workspace.projects.keys()].filter((name) =>
      isApplication(findProject(workspace, name)),
    );
    const name = chosen ?? (applications.length === 1 ? applications[0] : undefined);
    if (name === undefined || !applications.includes(name)) {
      context.logger.warn(
        'DevTools was not added: run `ng add ngx-sluice --project <application>` to add it.',
      );
      return tree;
    }
    if (importsDevtools(tree, sourceRootOf(findProject(workspace, name)))) return tree;

    const provide = addRootProvider(
      name,
      ({ code, external }) => code`${inDevelopment(external('provideDevtools', entryPoint))}`,
    );
    try {
      // On a branch, so that a failure leaves no import behind.
      return await lastValueFrom(callRule(provide, tree.branch(), context));
    } catch (error) {
      context.logger.warn(
        `DevTools was not added: ${(error as Error).message}\n` +
          `Import provideDevtools from '${entryPoint}' and add this to the root providers:\n` +
          `  ${inDevelopment('provideDevtools')}`,
      );
      return tree;
    }
  };
}

const entryPoint = 'ngx-sluice/devtools';

// A production build replaces `ngDevMode` with false and drops the import. With `isDevMode()` the
// code would stay in the bundle. In development the flag may not be defined yet.
function inDevelopment(provider: string): string {
  return `typeof ngDevMode === 'undefined' || ngDevMode ? ${provider}() : []`;
}

function importsDevtools(tree: Tree, sourceRoot: string): boolean {
  let found = false;
  tree.getDir(sourceRoot).visit((path, file) => {
    found ||= /(?<!\.spec)\.ts$/.test(path) && Boolean(file?.content.includes(entryPoint));
  });
  return found;
}
