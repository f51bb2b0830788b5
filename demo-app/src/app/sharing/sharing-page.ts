import { AsyncPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { CodePanel } from '../code-panel/code-panel';
import { Settings, SharingStore } from './sharing.store';

@Component({
  selector: 'demo-sharing-page',
  imports: [AsyncPipe, CodePanel, FormsModule],
  providers: [SharingStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  templateUrl: './sharing-page.html',
  styleUrl: './sharing-page.css',
})
export class SharingPage {
  protected readonly store = inject(SharingStore);

  protected readonly replays = [0, 1, 2, 3, Infinity];
  protected readonly resets = [
    { flag: 'resetOnError', hint: 'After an error, the next observer tries the source again.' },
    { flag: 'resetOnComplete', hint: 'After the end, the next observer starts the source again.' },
    { flag: 'resetOnRefCountZero', hint: 'When the last observer leaves, the source is closed.' },
  ] as const;
  protected readonly tones = { listening: '', removed: 'idle', errored: 'bad', completed: 'good' };

  constructor() {
    this.store.addObserver();
  }

  protected setFlag(flag: keyof Settings, on: boolean): void {
    this.store.restart({ [flag]: on });
  }
}
