import type { ProjectDefinition, WorkspaceDefinition } from '@schematics/angular/utility';
import { NO_PROJECT } from '../error-codes';
import { SchematicError } from '../schematic-error';

/** Returns the named project. The CLI gives no name when it cannot tell which one is meant. */
export function findProject(
  workspace: WorkspaceDefinition,
  name: string | undefined,
): ProjectDefinition {
  const project = name === undefined ? undefined : workspace.projects.get(name);
  if (project) return project;

  const names = [...workspace.projects.keys()];
  const problem = name === undefined ? 'No project was chosen.' : `There is no project "${name}".`;
  const remedy = names.length
    ? `Pass --project with one of: ${names.join(', ')}.`
    : 'Create one with `ng generate application`.';
  throw new SchematicError(NO_PROJECT, `${problem} ${remedy}`);
}

/** The folder that holds a project's sources, from the root of the workspace. */
export function sourceRootOf(project: ProjectDefinition): string {
  return project.sourceRoot ?? `${project.root}/src`;
}

export function isApplication(project: ProjectDefinition): boolean {
  return project.extensions['projectType'] === 'application';
}
