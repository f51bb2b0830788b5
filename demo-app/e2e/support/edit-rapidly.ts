import { Locator } from '@playwright/test';
import { seeded } from '../../../scripts/lib/seeded.mjs';

/** Works the controls of the top eight rows from inside the page, one edit a frame. */
export function editRapidly(list: Locator, count: number, seed = 0) {
  const random = seeded(seed * 1000);
  const edits = Array.from({ length: count }, () => ({
    index: Math.floor(random() * 8),
    kind: random(),
  }));

  return list.evaluate(async (list, edits) => {
    for (const { index, kind } of edits) {
      const row = list.querySelectorAll('fieldset')[index];
      const enabled = (label: string) =>
        row.querySelector<HTMLElement>(`[aria-label^="${label}"]:not([aria-disabled="true"])`);

      if (kind < 0.04) {
        enabled('Delete')!.click();
      } else if (kind < 0.4) {
        const select = row.querySelector('select')!;
        select.selectedIndex = (select.selectedIndex + 1) % select.length;
        select.dispatchEvent(new Event('change'));
      } else {
        (enabled(kind < 0.6 ? 'One fewer' : 'One more') ?? enabled('One more'))!.click();
      }
      await new Promise(requestAnimationFrame);
    }
  }, edits);
}
