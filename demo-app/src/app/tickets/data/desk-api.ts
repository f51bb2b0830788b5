import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { RemoteContext } from 'ngx-sluice/remote';
import { httpBackoff } from 'ngx-sluice/requests';
import { Observable, retry, timeout } from 'rxjs';
import { deskUrl } from '../../common/api-urls';
import { once } from '../../common/network/once';
import { Account } from '../../common/session/session.store';
import { Profile } from './profile';
import { pageSize, Ticket, TicketComment, TicketPage, TicketSearch } from './ticket';

const tickets = `${deskUrl}/tickets`;
const profile = `${deskUrl}/profile`;

/** The help desk's requests, one to a method. It holds no state. */
@Injectable({ providedIn: 'root' })
export class DeskApi {
  private readonly http = inject(HttpClient);

  search(params: TicketSearch): Observable<TicketPage> {
    return this.read(tickets, { ...params, size: pageSize });
  }

  /** The newest five that are open. */
  assignedTo(assignee: Account): Observable<TicketPage> {
    return this.read(tickets, { assignee, status: 'open', size: 5 });
  }

  ticket(id: number): Observable<Ticket> {
    return this.read(`${tickets}/${id}`);
  }

  create({ title }: Ticket, context: RemoteContext): Observable<Ticket> {
    return this.http.post<Ticket>(tickets, { title }, once(context));
  }

  update(id: number, changes: Partial<Ticket>, context: RemoteContext): Observable<Ticket> {
    return this.http.patch<Ticket>(`${tickets}/${id}`, changes, once(context));
  }

  vote(id: number, context: RemoteContext): Observable<Ticket> {
    return this.http.post<Ticket>(`${tickets}/${id}/votes`, null, once(context));
  }

  assign(ids: number[], assignee: Account | null, context: RemoteContext): Observable<Ticket[]> {
    return this.http.post<Ticket[]>(`${tickets}/assign`, { ids, assignee }, once(context));
  }

  comments(ticketId: number): Observable<TicketComment[]> {
    return this.read(`${tickets}/${ticketId}/comments`);
  }

  comment({ ticketId, text }: TicketComment, context: RemoteContext): Observable<TicketComment> {
    return this.http.post<TicketComment>(
      `${tickets}/${ticketId}/comments`,
      { text },
      once(context),
    );
  }

  profile(): Observable<Profile> {
    return this.read(profile);
  }

  /** The server answers 412 if the profile is no longer the one that the user saw. */
  saveProfile(changes: Partial<Profile>, context: RemoteContext<Profile>): Observable<Profile> {
    const headers = { ...once(context).headers, 'If-Match': `"${context.base?.version}"` };
    return this.http.patch<Profile>(profile, changes, { headers });
  }

  /** Has the server rename the profile, as another device would. */
  renameElsewhere(): Observable<Profile> {
    return this.http.post<Profile>(`${profile}/rename`, null);
  }

  private read<T>(url: string, params?: Record<string, string | number | boolean>): Observable<T> {
    const backoff = httpBackoff({ count: 5, baseDelay: 100, maxDelay: 500 });
    return this.http.get<T>(url, { params }).pipe(timeout(30_000), retry(backoff));
  }
}
