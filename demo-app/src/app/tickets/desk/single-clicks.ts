import { Directive, ElementRef, inject } from '@angular/core';
import { addTo, injectCollector } from 'ngx-sluice';
import { fromEvent } from 'rxjs';

/**
 * Ignores the second click of a double one, which would vote twice or land on the row that has moved
 * into a gap. Controls inside a `data-repeats` element take every click.
 */
@Directive({ selector: '[demoSingleClicks]' })
export class SingleClicks {
  constructor() {
    const host = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
    fromEvent<MouseEvent>(host, 'click', { capture: true })
      .pipe(addTo(injectCollector()))
      .subscribe((click) => {
        if (click.detail < 2 || (click.target as Element).closest('[data-repeats]')) return;
        click.preventDefault();
        click.stopPropagation();
      });
  }
}
