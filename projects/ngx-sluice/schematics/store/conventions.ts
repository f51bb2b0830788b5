import type { ProjectDefinition, WorkspaceDefinition } from '@schematics/angular/utility';
import { BAD_SETTING } from '../error-codes';
import { SchematicError } from '../schematic-error';

/** What angular.json tells `ng generate service` or `ng generate component` to do. */
export interface Conventions {
  /** The word before a file's extension, as in `cart.component.ts`. */
  readonly type?: string;
  readonly addTypeToClassName?: boolean;
  readonly prefix?: string;
  readonly style?: string;
  readonly inlineStyle?: boolean;
  readonly inlineTemplate?: boolean;
  readonly flat?: boolean;
  readonly skipTests?: boolean;
}

/** Merges the settings as the CLI does: a project's override the workspace's. */
export function conventionsFor(
  schematic: 'service' | 'component',
  workspace: WorkspaceDefinition,
  project: ProjectDefinition,
): Conventions {
  const conventions: Conventions = { prefix: project.prefix };
  for (const { extensions } of [workspace, project]) {
    const settings = extensions['schematics'] as Settings | undefined;
    Object.assign(
      conventions,
      settings?.[`@schematics/angular:${schematic}`],
      settings?.['@schematics/angular']?.[schematic],
    );
  }

  // These end up in file names and in code.
  for (const setting of ['type', 'prefix', 'style'] as const) {
    const value = conventions[setting];
    if (value && !/^[a-z][\w.-]*$/i.test(value)) {
      throw new SchematicError(
        BAD_SETTING,
        `The ${setting} ${JSON.stringify(value)} in angular.json cannot be part of a name. ` +
          'Start it with a letter and use letters, digits and dashes.',
      );
    }
  }
  return conventions;
}

type Settings = Record<string, Record<string, unknown> | undefined>;
