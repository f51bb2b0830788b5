import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { Store } from 'ngx-sluice';
import { type Entities, entities, selectEntity } from 'ngx-sluice/entities';
import { remoteCollection } from 'ngx-sluice/remote';

export interface Order {
  id: string;
  customer: string;
}

interface OrdersState {
  orders: Entities<Order>;
  choice?: { id: string; key: symbol };
}

@Injectable({ providedIn: 'root' })
export class OrdersStore extends Store<OrdersState> {
  private readonly http = inject(HttpClient);

  readonly orders = remoteCollection(this, 'orders', {
    create: (order) => this.http.post('/api/orders', order),
    update: (id, changes) => this.http.patch(`/api/orders/${id}`, changes),
  });

  constructor() {
    super({ orders: entities() });
  }

  order(id: string) {
    return selectEntity(this.select('orders'), this.orders.idOf(id));
  }

  choose(id: string): void {
    const { choice } = this.snapshot;
    if (choice && this.orders.idOf(choice.id).value === id) return;
    this.patchState({ choice: { id, key: Symbol() } });
  }
}
