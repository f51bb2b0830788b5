/** Generates an application with the CLI's defaults, in place of any that has this name. */
export async function newApplication(workspace, name) {
  // The step may have run in this workspace before. An earlier one has put a comment in the file.
  const config = JSON.parse(workspace.read('angular.json').replace(/^[^{]*/, ''));
  if (config.projects[name]) {
    delete config.projects[name];
    workspace.write('angular.json', JSON.stringify(config, null, 2));
    workspace.remove(`projects/${name}`);
  }
  await workspace.ng(
    'generate',
    'application',
    name,
    '--ssr=false',
    '--skip-install',
    '--defaults',
  );
}
