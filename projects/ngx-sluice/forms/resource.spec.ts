import { Component, resource, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { form, FormField } from '@angular/forms/signals';
import { setImmediate as nextTask } from 'node:timers/promises';
import { boom } from '../spec-support/owner';
import { draftOf } from './index';

const ann = { id: 1, name: 'Ann', city: 'Ely' };

@Component({
  imports: [FormField],
  template: '@if (draft()) { <input [formField]="fields.name" /> }',
})
class PersonForm {
  answer: typeof ann | Error = ann;
  readonly id = signal(1);
  readonly person = resource({
    params: this.id,
    loader: async () => (this.answer instanceof Error ? Promise.reject(this.answer) : this.answer),
  });
  readonly draft = draftOf(this.person.value);
  readonly fields = form(this.draft);
}

async function setUp() {
  const fixture = TestBed.createComponent(PersonForm);
  const page = fixture.componentInstance;
  async function load(answer: PersonForm['answer'], start = (): unknown => page.person.reload()) {
    page.answer = answer;
    start();
    fixture.detectChanges();
    await nextTask();
    fixture.detectChanges();
  }
  const input = (): HTMLInputElement => fixture.nativeElement.querySelector('input');
  function type(text: string) {
    input().value = text;
    input().dispatchEvent(new Event('input'));
  }
  await load(ann);
  return { ...page, load, input, type };
}

it('keeps the value and the edits while reloads fail, and takes more', async () => {
  const { draft, person, load, input, type } = await setUp();
  type('Anna');
  await load(boom);
  expect([person.error(), input().value]).toEqual([boom, 'Anna']);
  type('Annabel');
  await load(boom);
  expect([draft(), draft.changes()]).toEqual([{ ...ann, name: 'Annabel' }, { name: 'Annabel' }]);
  await load({ ...ann, city: 'Hull' });
  expect(draft()).toEqual({ id: 1, name: 'Annabel', city: 'Hull' });
});

it('keeps the value with no edits, and after revert', async () => {
  const { draft, load, type } = await setUp();
  await load(boom);
  expect(draft()).toBe(ann);
  type('Anna');
  draft.revert();
  expect(draft()).toBe(ann);
});

it('saves while the resource is failing', async () => {
  const { draft, load, type } = await setUp();
  type('Anna');
  await load(boom);
  const send = jest.fn(() => ({ outcome: Promise.resolve({ status: 'done' }) }));
  await draft.save(send);
  expect(send.mock.calls).toEqual([[{ name: 'Anna' }, { ...ann, name: 'Anna' }]]);
});

it('does not bring back the last record when another fails to load', async () => {
  const { draft, id, load } = await setUp();
  await load(boom, () => id.set(2));
  expect(draft()).toBeUndefined();
});
