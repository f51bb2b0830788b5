// Compiles the templates when the page starts, to the instructions that a build would emit.
import '@angular/compiler';
import { AsyncPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component } from '@angular/core';

/** How often the templates have run. */
export const refreshes = { rows: 0, list: 0 };

const rowTemplates = {
  pipe: '{{ (source | async).value }}{{ countRefresh() }}',
  signal: '{{ source().value }}{{ countRefresh() }}',
};

/** A list with a row component for each of `createSources()`, which it reads by `binding`. */
export function defineList(binding, createSources) {
  const changeDetection = ChangeDetectionStrategy.OnPush;
  const Row = Component({
    selector: 'bench-row',
    template: rowTemplates[binding],
    imports: [AsyncPipe],
    inputs: ['source'],
    host: { style: 'display: block' },
    changeDetection,
  })(
    class {
      countRefresh() {
        refreshes.rows++;
      }
    },
  );
  return Component({
    selector: 'bench-list',
    template: `{{ countRefresh() }}
      @for (source of sources; track source) { <bench-row [source]="source" /> }`,
    imports: [Row],
    changeDetection,
  })(
    class {
      sources = createSources();
      countRefresh() {
        refreshes.list++;
      }
    },
  );
}
