import { BreakpointObserver } from '@angular/cdk/layout';
import { CdkVirtualScrollViewport, ScrollingModule } from '@angular/cdk/scrolling';
import { DatePipe, DecimalPipe } from '@angular/common';
import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  input,
  output,
  signal,
  viewChild,
  viewChildren,
} from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { addTo, injectCollector } from 'ngx-sluice';
import { skip } from 'rxjs';
import { FiltersStore } from '../data/filters.store';
import { Column } from '../data/order-queries';
import { OrdersStore } from '../data/orders.store';
import { SimulatedNetwork } from '../../common/network/simulated-network';
import { heldInPlace, Place } from './held-in-place';
import { keepFocusInRows } from './keep-focus-in-rows';
import { OrderRow } from './order-row';
import { SortBar } from './sort-bar';

@Component({
  selector: 'demo-order-list',
  imports: [DatePipe, DecimalPipe, OrderRow, ScrollingModule, SortBar],
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './order-list.html',
  styleUrl: './order-list.css',
})
export class OrderList {
  readonly openId = input<string>();
  readonly opened = output<string>();
  readonly removed = output<string>();

  protected readonly store = inject(OrdersStore);
  protected readonly orders = this.store.orders;
  protected readonly isPaused = this.store.outbox.paused$.signal;
  protected readonly network = inject(SimulatedNetwork).state;
  protected readonly filters = inject(FiltersStore);
  /** A row that its own edit would sort away stays until the user leaves it, for their next press. */
  private readonly held = signal<Place | undefined>(undefined);
  protected readonly ids = computed(() => heldInPlace(this.filters.ids$.signal(), this.held()));
  protected readonly units = this.filters.units$.signal;
  /** Also before the first request, which waits for the connection. */
  protected readonly isLoading = computed(() => {
    const { progress, isCutOff } = this.store.state();
    const { pending, error } = this.orders.load.status();
    return !isCutOff && (pending > 0 || (progress < 1 && !error));
  });

  private readonly viewport = viewChild.required(CdkVirtualScrollViewport);
  private readonly rows = viewChildren(OrderRow);

  private readonly phone = toSignal(inject(BreakpointObserver).observe('(width < 44rem)'));
  protected readonly twoLines = computed(() => this.phone()?.matches ?? false);
  protected readonly rowHeight = computed(() => (this.twoLines() ? 100 : 56));

  constructor() {
    keepFocusInRows({
      ids: this.ids,
      rows: this.rows,
      focus: (options) => this.focus(undefined, options),
    });
    this.filters.state$.pipe(skip(1), addTo(injectCollector())).subscribe(() => {
      this.held.set(undefined);
      this.scrollToTop();
    });
  }

  scrollToTop(): void {
    this.viewport().scrollToIndex(0);
  }

  /** Moves the focus to an order's row, or to the list if that row is not rendered. */
  focus(id: string | undefined, options?: FocusOptions): void {
    const row = this.rows().find((candidate) => candidate.orderId() === id);
    (row ?? this.viewport().elementRef.nativeElement).focus(options);
  }

  protected hold(place: Place, edited: Column): void {
    if (edited === this.filters.snapshot.sort.by) this.held.set(place);
  }

  protected releaseAfter(event: FocusEvent | PointerEvent, id: string): void {
    const staysInRow = (event.currentTarget as Node).contains(event.relatedTarget as Node | null);
    // A finger leaves after every tap.
    const isTap = 'pointerType' in event && event.pointerType !== 'mouse';
    if (this.held()?.id === id && !staysInRow && !isTap) this.held.set(undefined);
  }

  protected remove(id: string, index: number): void {
    // The row is about to go, and would take the keyboard's place with it. Its neighbour moves
    // into the gap, so the list has no reason to scroll.
    this.focus(this.ids()[index + 1] ?? this.ids()[index - 1], { preventScroll: true });
    this.removed.emit(id);
    this.orders.remove(id);
  }
}
