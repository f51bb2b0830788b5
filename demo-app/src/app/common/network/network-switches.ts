import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { modelOf } from 'ngx-sluice/forms';
import { SimulatedNetwork } from './simulated-network';

/** The ways to make life hard for a page, followed by the page's own. */
@Component({
  selector: 'demo-network-switches',
  imports: [FormsModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row wide' },
  template: `
    <label class="switch">
      <input type="checkbox" role="switch" [(ngModel)]="bad" />Bad network
    </label>
    <label class="switch">
      <input type="checkbox" role="switch" [(ngModel)]="offline" />Offline
    </label>
    <ng-content />
  `,
})
export class NetworkSwitches {
  protected readonly bad = modelOf(inject(SimulatedNetwork), 'bad');
  protected readonly offline = modelOf(inject(SimulatedNetwork), 'offline');
}
