import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';

/** An Angular workspace outside the repository, with the Node that its version of Angular needs. */
export class Workspace {
  constructor(parent, { angular, source, nodePackage, chromium }) {
    Object.assign(this, { angular, source, nodePackage, chromium });
    /** Holds the workspace, and beside it the tools and the package that it is made from. */
    this.home = join(parent, `angular-${angular}`);
    this.folder = join(this.home, 'workspace');
    this.tools = join(this.home, 'tools');
    this.node = nodePackage ? join(this.tools, 'node_modules/node/bin/node') : process.execPath;
    this.env = {
      ...process.env,
      PATH: [dirname(this.node), process.env.PATH].join(delimiter),
      TMPDIR: join(this.home, 'tmp'),
      CHROME_BIN: chromium,
      NG_CLI_ANALYTICS: 'false',
      NO_COLOR: '1',
      npm_config_loglevel: 'warn', // `npm run --silent` would otherwise hide why an install failed.
    };
    mkdirSync(this.env.TMPDIR, { recursive: true });
  }

  /** Resolves to what the program printed. A failure's message holds the same. */
  run(command, args, { cwd = this.folder, env } = {}) {
    const options = { cwd, env: { ...this.env, ...env }, timeout: 900_000, maxBuffer: 2 ** 26 };
    return new Promise((resolve, reject) => {
      execFile(command, args, options, (error, stdout, stderr) => {
        const output = stripVTControlCharacters(stdout + stderr);
        if (!error) return resolve(output);
        const reason = error.signal ?? error.code;
        reject(new Error(`\`${[command, ...args].join(' ')}\` failed (${reason}):\n${output}`));
      }).stdin.end();
    });
  }

  ng(...args) {
    return this.run(this.node, [this.path('node_modules/@angular/cli/bin/ng.js'), ...args]);
  }

  npmInstall(args, options) {
    return this.run('npm', ['install', '--no-audit', '--no-fund', ...args], options);
  }

  path(...parts) {
    return join(this.folder, ...parts);
  }

  read(file) {
    return readFileSync(this.path(file), 'utf8');
  }

  write(file, text) {
    writeFileSync(this.path(file), text);
  }

  remove(...paths) {
    for (const path of paths) rmSync(this.path(path), { recursive: true, force: true });
  }

  /** Lays fixtures/<project> over that project. */
  addFixtures(project) {
    const fixtures = fileURLToPath(new URL(`fixtures/${project}`, import.meta.url));
    cpSync(fixtures, this.path('projects', project), { recursive: true });
  }

  /** The text of every file beneath a folder, by its path from there. */
  contents(folder) {
    const files = readdirSync(this.path(folder), { recursive: true })
      .filter((file) => statSync(this.path(folder, file)).isFile())
      .map((file) => [file, this.read(join(folder, file))]);
    return Object.fromEntries(files);
  }
}
