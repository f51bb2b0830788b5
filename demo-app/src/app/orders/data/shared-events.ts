import { defer, finalize, fromEvent, map, merge, mergeMap, Observable, tap } from 'rxjs';
import { withLock } from '../../common/network/with-lock';
import { OrderEvent } from './order';

/**
 * One event stream for all tabs. The tab that holds the lock subscribes to the source, and passes its
 * events on. When that tab leaves, another connects, and the server has them all load again.
 */
export function sharedEvents(
  name: string,
  source$: Observable<OrderEvent>,
): Observable<OrderEvent> {
  return defer(() => {
    const tab = crypto.randomUUID();
    const channel = new BroadcastChannel(name);
    const post = (message: Message): void => channel.postMessage(message);
    const messages$ = fromEvent<MessageEvent<Message>>(channel, 'message').pipe(
      map(({ data }) => data),
    );

    /** What a tab that joins now must hear first. Only the tab with the stream knows it. */
    let firstEvent: OrderEvent | undefined;
    const own$ = withLock(name, source$).pipe(
      tap((event) => {
        firstEvent = { type: event.type === 'lost' ? 'lost' : 'reload' };
        post({ event });
      }),
    );
    const passedOn$ = messages$.pipe(
      mergeMap((message) => {
        if ('event' in message) return (message.to ?? tab) === tab ? [message.event] : [];
        if (firstEvent) post({ event: firstEvent, to: message.joined });
        return [];
      }),
    );

    post({ joined: tab });
    return merge(own$, passedOn$).pipe(finalize(() => channel.close()));
  });
}

type Message = { readonly joined: string } | { readonly event: OrderEvent; readonly to?: string };
