import { inject } from '@angular/core';
import { CanDeactivateFn, CanMatchFn, Router, Routes } from '@angular/router';
import { UnsavedText } from '../common/unsaved-text';
import { NewTicket } from './desk/new-ticket';
import { ProfileForm } from './desk/profile-form';
import { sameTicket, TicketDetail } from './desk/ticket-detail';
import { TicketsPage } from './desk/tickets-page';

const mayDropText: CanDeactivateFn<unknown> = () =>
  inject(Router).currentNavigation()?.extras.info === sameTicket || inject(UnsavedText).mayDrop();

/** A temporary id is negative. */
const isTicketId: CanMatchFn = (_, [segment]) =>
  /^-?[1-9]\d*$/.test(segment?.path) && Number.isSafeInteger(Number(segment.path));

export const ticketsRoutes: Routes = [
  {
    path: '',
    component: TicketsPage,
    children: [
      { path: 'new', component: NewTicket, canDeactivate: [mayDropText] },
      { path: 'profile', component: ProfileForm, canDeactivate: [mayDropText] },
      {
        path: ':id',
        component: TicketDetail,
        canMatch: [isTicketId],
        canDeactivate: [mayDropText],
      },
    ],
  },
  { path: '**', redirectTo: '' },
];
