import { DestroyRef, inject, Injectable, Signal } from '@angular/core';
import { addTo, injectCollector } from 'ngx-sluice';
import { fromEvent } from 'rxjs';

/** Knows whether a form on screen has text that would go with it, and asks before it does. */
@Injectable({ providedIn: 'root' })
export class UnsavedText {
  private readonly forms = new Set<Signal<boolean>>();

  constructor() {
    // The browser asks before a reload, and before the tab closes.
    fromEvent(window, 'beforeunload')
      .pipe(addTo(injectCollector()))
      .subscribe((event) => this.exists && event.preventDefault());
  }

  get exists(): boolean {
    return [...this.forms].some((isDirty) => isDirty());
  }

  /** Call it in the form's injection context. */
  watch(isDirty: Signal<boolean>): void {
    this.forms.add(isDirty);
    inject(DestroyRef).onDestroy(() => this.forms.delete(isDirty));
  }

  mayDrop({ hasOtherText = false } = {}): boolean {
    return !(this.exists || hasOtherText) || confirm('Discard what you have typed?');
  }
}
