import { RemoteContext } from 'ngx-sluice/remote';

/** Request options under which the server carries a change out once, however often it is sent. */
export function once({ idempotencyKey }: RemoteContext): { headers: Record<string, string> } {
  return { headers: { 'Idempotency-Key': idempotencyKey } };
}
