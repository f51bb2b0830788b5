import { expect as baseExpect } from '@playwright/test';

const expect = baseExpect.configure({ timeout: 30_000 });

/** Each letter goes to whatever has the focus, so a row that was built anew would lose the rest. */
export async function typesIntoForms(page) {
  const forms = page.locator('app-invoice-forms');
  const [direct, draft] = [0, 1].map((index) => forms.locator('fieldset').nth(index));
  const type = async (input, text) => {
    await input.press('End');
    await page.keyboard.type(text, { delay: 30 });
  };
  const expectValues = async (fieldset, values) => {
    for (const [index, value] of values.entries())
      await expect(fieldset.getByRole('textbox').nth(index)).toHaveValue(value);
  };

  await type(draft.getByLabel('Line').first(), 'pot');
  await type(direct.getByLabel('City'), ' Fen');
  await type(direct.getByLabel('Line').last(), ' cake');
  await expectValues(draft, ['Ely Fen', 'teapot', 'rice']);
  await expect(forms.locator('output')).toHaveText('lines');

  await type(forms.getByLabel('Note'), 'undone');
  await forms.getByRole('button', { name: 'Undo' }).click();
  await expect(forms.getByLabel('Note')).toHaveValue('');
  await type(forms.getByLabel('Note'), 'kept');
  await page.reload();
  await expectValues(direct, ['Ely Fen', 'tea', 'rice cake']);
  await expect(forms.getByLabel('Note')).toHaveValue('kept');
}
