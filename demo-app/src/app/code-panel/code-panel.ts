import { httpResource } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';
import { sourceRegion } from './source-region';
import { tokenize } from './tokenize';

/** Shows a region of the demo's own source, which the build copies to `source/`. */
@Component({
  selector: 'demo-code-panel',
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './code-panel.css',
  template: `
    <div class="caption row spread">
      <h2>{{ heading() }}</h2>
      <code>{{ file() }}</code>
    </div>
    @if (source.error()) {
      <p class="caption">The source could not be loaded.</p>
    }
    <pre tabindex="0" role="region" [attr.aria-label]="'Code: ' + heading()"><code
      >@for (token of tokens(); track $index) {<span [class]="token.kind">{{ token.text }}</span>}</code
    ></pre>
  `,
})
export class CodePanel {
  readonly heading = input.required<string>();
  /** Relative to `src/app`. */
  readonly file = input.required<string>();
  readonly region = input.required<string>();

  protected readonly source = httpResource.text(() => `source/${this.file()}`);
  protected readonly tokens = computed(() =>
    this.source.hasValue() ? tokenize(sourceRegion(this.source.value(), this.region())) : [],
  );
}
