import { afterNextRender, Directive, ElementRef, inject, Injector } from '@angular/core';
import { NavigationEnd, Router } from '@angular/router';
import { addTo, injectCollector } from 'ngx-sluice';
import { distinctUntilChanged, filter, map, skip, startWith } from 'rxjs';
import { sameTicket } from './ticket-detail';

/** Moves the focus into a pane as it opens, and back to the link that opened it as it closes. */
@Directive({ selector: '[demoFocusPane]', host: { '(focusin)': 'remember($event.target)' } })
export class FocusPane {
  private readonly host = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
  private opener?: HTMLElement;

  constructor() {
    const router = inject(Router);
    const injector = inject(Injector);
    router.events
      .pipe(
        filter((event) => event instanceof NavigationEnd),
        map(({ urlAfterRedirects }) => urlAfterRedirects.split(/[?#]/)[0]),
        startWith(router.url.split(/[?#]/)[0]),
        distinctUntilChanged(),
        skip(1),
        filter(() => router.currentNavigation()?.extras.info !== sameTicket),
        addTo(injectCollector()),
      )
      .subscribe(() => afterNextRender(() => this.moveFocus(), { injector }));
  }

  protected remember(control: EventTarget | null): void {
    if (control instanceof HTMLElement && !control.closest('demo-pane')) this.opener = control;
  }

  private moveFocus(): void {
    const pane = this.host.querySelector<HTMLElement>('demo-pane');
    if (!pane) {
      const table = this.host.querySelector<HTMLElement>('demo-ticket-table');
      return (this.opener?.isConnected ? this.opener : table)?.focus();
    }
    pane.focus({ preventScroll: true });
    const { top } = pane.getBoundingClientRect();
    if (top < 0 || top > innerHeight / 2) pane.scrollIntoView();
  }
}
