import type { Rule } from '@angular-devkit/schematics';
import type { WorkspaceDefinition } from '@schematics/angular/utility';
import { JSONFile } from '@schematics/angular/utility/json-file';

/** Lists ngx-sluice in `schematicCollections`, so that `ng generate store` finds it. */
export function registerCollection(workspace: WorkspaceDefinition): Rule {
  return (tree) => {
    // Unlike `updateWorkspace`, this appends to a list without rewriting it and its comments.
    const config = new JSONFile(tree, '/angular.json');

    // A list replaces the CLI's default, so a new one has to name Angular's collection too.
    if (!Array.isArray(config.get(setting))) {
      config.modify(setting, ['@schematics/angular', collection], false);
    }

    // A project's own list hides the workspace's.
    const ofProjects = [...workspace.projects.keys()].map((name) => ['projects', name, ...setting]);
    for (const path of [setting, ...ofProjects]) {
      const listed = config.get(path);
      if (Array.isArray(listed) && !listed.includes(collection)) {
        config.modify([...path, listed.length], collection, false);
      }
    }
  };
}

const collection = 'ngx-sluice';
const setting = ['cli', 'schematicCollections'];
