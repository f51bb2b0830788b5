import { Page } from '@playwright/test';

/** The number shown under a label. */
export function figure(page: Page, label: string) {
  return page.locator(`dt:text-is("${label}") + dd`);
}
