import { AxeBuilder } from '@axe-core/playwright';
import { expect, Page } from '@playwright/test';

/** Runs all of axe's default rules in the light theme, and those on colour in the dark one. */
export async function expectAccessible(page: Page) {
  for (const colorScheme of ['light', 'dark'] as const) {
    // Without transitions, no colour is measured half-way between the themes.
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    const axe = new AxeBuilder({ page }).setLegacyMode();
    if (colorScheme === 'dark') axe.withRules(['color-contrast', 'link-in-text-block']);
    const { violations } = await axe.analyze();
    const faults = violations.flatMap(({ id, nodes }) =>
      nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`),
    );
    expect.soft(faults, `${page.url()}, ${colorScheme}`).toEqual([]);
  }
}
