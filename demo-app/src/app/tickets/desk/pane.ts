import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { Router } from '@angular/router';
import { KeepFocus } from './keep-focus';

/** The frame of a child route: a heading, and the way back to the list. */
@Component({
  selector: 'demo-pane',
  changeDetection: ChangeDetectionStrategy.OnPush,
  hostDirectives: [KeepFocus],
  host: {
    class: 'card stack',
    role: 'region',
    '[attr.aria-label]': 'heading()',
    '(keydown.escape)': 'close()',
  },
  styles: `
    :host {
      gap: 0.75rem;
      overflow-wrap: anywhere;
    }
  `,
  template: `
    <div class="row spread">
      <h2>{{ heading() }}</h2>
      <button class="quiet" type="button" (click)="close()">Back to the list</button>
    </div>
    <ng-content />
  `,
})
export class Pane {
  readonly heading = input.required<string>();
  private readonly router = inject(Router);

  protected close(): void {
    void this.router.navigate(['/tickets'], { queryParamsHandling: 'preserve' });
  }
}
