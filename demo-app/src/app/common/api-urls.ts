export const ordersUrl = 'api/orders';
export const deskUrl = 'api/desk';

/** Whether a request is made in an account's name, and over the simulated network. */
export function isAccountUrl(url: string): boolean {
  return url.startsWith(ordersUrl) || url.startsWith(deskUrl);
}
