import type { UnitTestTree } from '@angular-devkit/schematics/testing';
import { peerDependencies } from '../../../../package.json';
import { edit, editJson, generate, newWorkspace, run } from '../spec-support/workspace';

const config = '/src/app/app.config.ts';
const appModule = '/src/app/app-module.ts';
const provider = "typeof ngDevMode === 'undefined' || ngDevMode ? provideDevtools() : []";

let standalone: UnitTestTree;
let withModule: UnitTestTree;

beforeAll(async () => {
  standalone = await newWorkspace();
  withModule = await newWorkspace({ standalone: false });
});

const add = (tree, options = {}) => run('ng-add', options, tree);
const settings = (tree) => tree.readJson('/angular.json');

describe('ng add', () => {
  it('says what to do next', async () => {
    expect((await add(standalone)).log).toContain('ng generate store cart');
  });

  it('changes nothing on a second run', async () => {
    for (const app of [standalone, withModule]) {
      const first = await add(app);
      expect(first.changed).toHaveLength(2);
      expect((await add(first.tree)).changed).toEqual([]);
    }
  });

  it('refuses an unknown project, even when it needs none', async () => {
    await expect(add(standalone, { project: 'shpo', devtools: false })).rejects.toThrow(
      'SLUICE081: There is no project "shpo". Pass --project with one of: shop.',
    );
  });
});

describe('the version check', () => {
  const installed = (name, version) =>
    edit(standalone, `/node_modules/${name}/package.json`, () => JSON.stringify({ version }));
  const declared = (name, range) =>
    editJson(standalone, '/package.json', (json) => (json.dependencies[name] = range));

  it.each([
    ['@angular/core', '20.3.9'],
    ['rxjs', '7.5.7'],
    ['rxjs', '6.9.0'],
    ['rxjs', '8.0.0-alpha.14'],
  ])('refuses %s %s, and names the peer range', async (name, version) => {
    const message = `SLUICE080: ngx-sluice needs ${name} ${peerDependencies[name]}, but found`;
    await expect(add(installed(name, version))).rejects.toThrow(`${message} ${version}.`);
    await expect(add(declared(name, `~${version}`))).rejects.toThrow(`${message} ~${version}.`);
  });

  it.each([
    ['@angular/core', '21.0.0'],
    ['@angular/core', '^22.0.0-next.1'],
    ['@angular/core', 'latest'],
    ['@angular/core', 'catalog:angular19'],
    ['rxjs', '7.10.0'],
    ['rxjs', '7'],
  ])('accepts %s %s', async (name, range) => {
    expect((await add(declared(name, range))).changed).toContain('/angular.json');
  });

  it('believes what is installed over what is declared', async () => {
    const tree = editJson(installed('rxjs', '7.8.2'), '/package.json', (json) => {
      json.dependencies.rxjs = '^7.4.0';
    });
    expect((await add(tree)).changed).toContain('/angular.json');
  });

  it('refuses a workspace without RxJS', async () => {
    await expect(add(declared('rxjs', undefined))).rejects.toThrow(/SLUICE080.*not installed/);
  });
});

describe('the schematic collections', () => {
  it("gain ours beside Angular's", async () => {
    const bare = editJson(standalone, '/angular.json', (json) => delete json.cli);
    const { tree } = await add(bare);
    expect(settings(tree)).toEqual({
      ...settings(bare),
      cli: { schematicCollections: ['@schematics/angular', 'ngx-sluice'] },
    });
  });

  it("keep their order, in the workspace's list and in a project's", async () => {
    const listed = editJson(standalone, '/angular.json', (json) => {
      json.cli = { analytics: false, schematicCollections: ['angular-eslint'] };
      json.projects.shop.cli = { schematicCollections: ['b', 'a'] };
    });
    const { cli, projects } = settings((await add(listed)).tree);
    expect(cli).toEqual({
      analytics: false,
      schematicCollections: ['angular-eslint', 'ngx-sluice'],
    });
    expect(projects.shop.cli.schematicCollections).toEqual(['b', 'a', 'ngx-sluice']);
  });
});

describe('DevTools', () => {
  it('is provided for development in a standalone app and in an NgModule app', async () => {
    for (const [app, path] of [
      [standalone, config],
      [withModule, appModule],
    ] as const) {
      const text = (await add(app)).tree.readText(path);
      expect(text).toContain("import { provideDevtools } from 'ngx-sluice/devtools';");
      expect(text.slice(text.indexOf('providers: ['))).toContain(provider);
    }
  });

  it('can be declined', async () => {
    expect((await add(standalone, { devtools: false })).changed).toEqual(['/angular.json']);
  });

  it('is not added to an app that provides it elsewhere', async () => {
    const source = "export { provideDevtools } from 'ngx-sluice/devtools';";
    const tree = edit(standalone, '/src/app/debug.ts', () => source);
    expect((await add(tree)).changed).toEqual(['/angular.json']);
  });

  it('goes to the chosen application of several, and asks when none is chosen', async () => {
    const two = await generate('application', { name: 'admin' }, standalone);

    const chosen = await add(two, { project: 'admin' });
    expect(chosen.changed).toEqual(['/angular.json', `/projects/admin${config}`]);

    const unchosen = await add(two);
    expect(unchosen.changed).toEqual(['/angular.json']);
    expect(unchosen.log).toMatch(/warn: DevTools was not added.*--project/);
  });

  it('goes to the only application, never to a library', async () => {
    const tree = await generate('library', { name: 'ui' }, standalone);
    expect((await add(tree)).changed).toEqual(['/angular.json', config]);
    expect((await add(tree, { project: 'ui' })).changed).toEqual(['/angular.json']);
  });

  it('is explained, and no import is left, when the providers cannot be found', async () => {
    const tree = edit(standalone, '/src/main.ts', (text) =>
      text.replace('(App, appConfig)', '(App, configure(appConfig))'),
    );
    const { changed, log } = await add(tree);
    expect(changed).toEqual(['/angular.json']);
    expect(log).toContain(provider);
  });
});

describe('an edited file', () => {
  const formats = {
    'CRLF and a byte-order mark': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    'a byte-order mark': (text) => `\uFEFF${text}`,
  };

  it.each(Object.entries(formats))('keeps %s', async (_name, format) => {
    for (const [app, path] of [
      [standalone, config],
      [withModule, appModule],
    ] as const) {
      const plain = await add(app);
      const { tree } = await add(edit(edit(app, path, format), '/angular.json', format));
      for (const file of [path, '/angular.json']) {
        expect(tree.readContent(file)).toBe(format(plain.tree.readContent(file)));
      }
    }
  });

  it('keeps mixed line ends', async () => {
    const mixed = edit(standalone, config, (text) => `// One\r\n// Two\n${text}`);
    expect((await add(mixed)).tree.readContent(config)).toMatch(/^\/\/ One\r\n\/\/ Two\n[^\r]+$/);
  });

  it('keeps its comments', async () => {
    const cli = '"cli": { "schematicCollections": [/* ours */ "a" // lint\n] }, // end\n';
    let app = editJson(standalone, '/angular.json', (json) => delete json.cli);
    app = edit(app, '/angular.json', (text) => text.replace('"projects":', `${cli}"projects":`));
    app = edit(app, config, (text) => text.replace('provideRouter(routes)', '$& // pages'));

    const { tree } = await add(app);

    expect(tree.readText('/angular.json')).toMatch(/\/\* ours \*\/.*\/\/ lint.*\/\/ end/s);
    expect(settings(tree).cli.schematicCollections).toEqual(['a', 'ngx-sluice']);
    expect(tree.readText(config)).toContain(`${provider} // pages`);
  });
});
