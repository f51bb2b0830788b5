import { inject } from '@angular/core';
import { Routes } from '@angular/router';
import { UnsavedText } from './common/unsaved-text';

export const routes: Routes = [
  {
    path: '',
    title: 'Orders · ngx-sluice',
    loadComponent: async () => (await import('./orders/board/orders-page')).OrdersPage,
    canDeactivate: [(): boolean => inject(UnsavedText).mayDrop()],
  },
  {
    path: 'tickets',
    title: 'Tickets · ngx-sluice',
    loadChildren: async () => (await import('./tickets/tickets.routes')).ticketsRoutes,
  },
  {
    path: 'in-order',
    title: 'In order · ngx-sluice',
    loadComponent: async () => (await import('./in-order/in-order-page')).InOrderPage,
  },
  {
    path: 'sharing',
    title: 'Sharing · ngx-sluice',
    loadComponent: async () => (await import('./sharing/sharing-page')).SharingPage,
  },
  {
    path: 'lifetimes',
    title: 'Lifetimes · ngx-sluice',
    loadComponent: async () => (await import('./lifetimes/lifetimes-page')).LifetimesPage,
  },
  { path: '**', redirectTo: '' },
];
