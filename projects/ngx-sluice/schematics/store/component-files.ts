import { strings } from '@angular-devkit/schematics';
import { BAD_NAME } from '../error-codes';
import { SchematicError } from '../schematic-error';
import type { Conventions } from './conventions';
import { type Files, render } from './render';
import type { StoreModel } from './store-files';

/** A component that shows the store, named and split into files as the workspace's others are. */
export function componentFiles(model: StoreModel, conventions: Conventions): Files {
  const { type, style = 'css', inlineStyle, inlineTemplate, skipTests } = conventions;
  const file = type ? `${model.dashed}.${strings.dasherize(type)}` : model.dashed;
  const styleFile = inlineStyle || style === 'none' ? undefined : `${file}.${style}`;
  const html = render(`${model.entity ? 'entity' : 'list'}/component.html`, model);
  const values = {
    ...model,
    file,
    styleFile,
    className: className(model, conventions),
    selector: selector(model, conventions),
    inlineHtml: inlineTemplate ? html.replace(/^(?=.)/gm, '    ') : undefined,
  };

  const files = { [`${file}.ts`]: render('component/component.ts', values) };
  if (!inlineTemplate) files[`${file}.html`] = html;
  if (styleFile) files[styleFile] = '';
  if (!skipTests) files[`${file}.spec.ts`] = render('component/component.spec.ts', values);
  return files;
}

// The component's file and spec use these names, so its class cannot have one of them.
const takenNames = [
  'AsyncPipe',
  'ChangeDetectionStrategy',
  'Component',
  'ComponentFixture',
  'ErrorHandler',
  'HttpTestingController',
  'Object',
  'TestBed',
];

function className({ classified }: StoreModel, conventions: Conventions): string {
  const { type = '', addTypeToClassName = true } = conventions;
  const name = classified + (addTypeToClassName ? strings.classify(type) : '');
  return takenNames.includes(name) ? `${name}View` : name;
}

function selector({ dashed }: StoreModel, { prefix }: Conventions): string {
  if (!/^[a-z0-9-]+$/.test(dashed)) {
    throw new SchematicError(
      BAD_NAME,
      `"${dashed}" cannot name a component: a selector takes only a to z, digits and dashes.`,
    );
  }
  return prefix ? `${prefix}-${dashed}` : dashed;
}
