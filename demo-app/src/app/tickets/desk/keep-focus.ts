import { DestroyRef, Directive, ElementRef, inject } from '@angular/core';

/**
 * A control that moves or goes drops the focus to the body. This gives it back to that control, or else
 * to the link in the row that has taken its place, or else to the host.
 */
@Directive({
  selector: '[demoKeepFocus]',
  host: {
    tabindex: '-1',
    '(document:focusin)': 'remember($event.target)',
    '(document:pointerdown)': 'remember(null)',
  },
})
export class KeepFocus {
  private readonly host = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
  private last?: { readonly control: HTMLElement; readonly rowIndex: number };

  constructor() {
    const observer = new MutationObserver(() => this.restore());
    observer.observe(this.host, { childList: true, subtree: true });
    inject(DestroyRef).onDestroy(() => observer.disconnect());
  }

  protected remember(control: EventTarget | null): void {
    this.last =
      control instanceof HTMLElement && this.host.contains(control)
        ? { control, rowIndex: this.rows().findIndex((row) => row.contains(control)) }
        : undefined;
  }

  private restore(): void {
    if (!this.last || document.activeElement !== document.body) return;
    const { control, rowIndex } = this.last;
    const rows = this.rows();
    const link = rows[Math.min(rowIndex, rows.length - 1)]?.querySelector('a');
    (control.isConnected ? control : (link ?? this.host)).focus({ preventScroll: true });
  }

  private rows(): Element[] {
    return Array.from(this.host.querySelectorAll('tbody, li'));
  }
}
