import { Component, inject, Injectable, model } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { FormControl, FormGroup, FormsModule } from '@angular/forms';
import { form, FormField, required } from '@angular/forms/signals';
import { Store, storeHandle } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { trackHistory } from 'ngx-sluice/history';
import { persist } from 'ngx-sluice/persist';
import { controlledRequests, provideSluiceTesting } from 'ngx-sluice/testing';
import { boom } from '../spec-support/owner';
import { draftOf, modelOf } from './index';

const invoice = () => ({
  id: 1,
  paid: false,
  customer: { name: 'Ely Mill', city: 'Ely' },
  lines: [{ text: 'tea' }, { text: 'rice' }],
});
type Invoice = ReturnType<typeof invoice>;

@Injectable({ providedIn: 'root' })
class InvoiceStore extends Store<{ invoice: Invoice; note: string }> {
  readonly api = controlledRequests<Partial<Invoice>, Invoice>();
  readonly history = trackHistory(this, { mergeWithin: Infinity });
  readonly saved = persist(this, { key: 'invoice' });
  readonly save = this.effect(this.api, {
    optimistic: (state, changes) => ({ ...state, invoice: { ...state.invoice, ...changes } }),
    reduce: (state, invoice) => ({ ...state, invoice }),
    onError: () => undefined,
  });

  constructor() {
    super({ invoice: invoice(), note: '' }, { freeze: 'strict' });
  }
}

const template = `
  <input id="name" [formField]="fields.customer.name" />
  <input id="city" [formField]="fields.customer.city" />
  @for (line of fields.lines; track line) {
    <input class="line" [formField]="line.text" />
  }
`;

@Component({ imports: [FormField], template })
class DirectForm {
  readonly model = modelOf(inject(InvoiceStore), 'invoice');
  readonly fields = form(this.model, (path) => required(path.customer.name));
}

@Component({ imports: [FormField], template })
class DraftForm {
  readonly model = draftOf(inject(InvoiceStore).select('invoice'));
  readonly fields = form(this.model);
}

@Component({ selector: 'app-note', template: '' })
class NoteEditor {
  readonly text = model('');
}

@Component({
  imports: [FormsModule, NoteEditor],
  template: `
    <input id="note" [(ngModel)]="note" />
    <app-note [(text)]="note" />
    <input id="name" [ngModel]="draft().customer.name" (ngModelChange)="rename($event)" />
  `,
})
class TemplateForm {
  readonly note = modelOf(inject(InvoiceStore), 'note');
  readonly draft = draftOf(inject(InvoiceStore).select('invoice'));

  rename(name: string) {
    this.draft.update((value) => ({ ...value, customer: { ...value.customer, name } }));
  }
}

async function render<C>(component: new () => C) {
  TestBed.configureTestingModule({ providers: [provideSluiceTesting()] });
  const fixture = TestBed.createComponent(component);
  fixture.autoDetectChanges();
  const settle = async () => {
    fixture.detectChanges();
    await fixture.whenStable();
  };
  await settle();
  const input = (selector: string): HTMLInputElement =>
    fixture.nativeElement.querySelector(selector);
  async function type(selector: string, text: string) {
    for (const letter of text) {
      input(selector).focus();
      input(selector).value += letter;
      input(selector).dispatchEvent(new Event('input'));
      await settle();
    }
  }
  const store = TestBed.inject(InvoiceStore);
  return { fixture, page: fixture.componentInstance, store, input, type, settle };
}

const lastLine = '.line:last-of-type';

describe.each(['development', 'production'])('in %s mode', (mode) => {
  const devMode = globalThis['ngDevMode'];
  beforeEach(() => void (globalThis['ngDevMode'] = mode === 'development' && devMode));
  afterEach(() => void (globalThis['ngDevMode'] = devMode));

  it('types into a row of a store, keeps its focus, saves it and undoes it', async () => {
    const { store, input, type, settle } = await render(DirectForm);
    const row = input(lastLine);
    await type(lastLine, ' cake');
    expect(document.activeElement).toBe(row);

    await store.saved.flush();
    const reloaded = TestBed.runInInjectionContext(() => new InvoiceStore());
    expect(reloaded.snapshot.invoice.lines).toEqual([{ text: 'tea' }, { text: 'rice cake' }]);
    store.history.undo();
    await settle();
    expect([input(lastLine) === row, row.value]).toEqual([true, 'rice']);
  });

  it('confirms no pending edit by typing, and validates', async () => {
    const { store, page, type } = await render(DirectForm);
    store.save({ paid: true });
    await type('#city', '!');
    await type(lastLine, 's');
    expect([page.model().paid, storeHandle(store).confirmed.invoice.paid]).toEqual([true, false]);

    store.api.calls[0].fail(boom);
    expect(store.snapshot.invoice).toMatchObject({ paid: false, customer: { city: 'Ely!' } });
    page.fields.customer.name().value.set('');
    expect(page.fields().valid()).toBe(false);
  });

  it("keeps a draft's text and its rows through a reload, a failure and a save", async () => {
    const { store, page, input, type, settle } = await render(DraftForm);
    const row = input(lastLine);
    await type('#name', 's');
    store.patchState({ invoice: { ...invoice(), customer: { name: 'Ely Mill', city: 'Hull' } } });
    await type(lastLine, '!');
    const failing = page.model.save(store.save);
    store.api.calls[0].fail(boom);
    await failing;
    await settle();
    expect(['#name', '#city', lastLine].map((at) => input(at).value)).toEqual([
      'Ely Mills',
      'Hull',
      'rice!',
    ]);

    const saving = page.model.save(store.save);
    const { input: sent } = store.api.calls[1];
    expect(sent).toEqual({
      customer: { name: 'Ely Mills', city: 'Hull' },
      lines: [{ text: 'tea' }, { text: 'rice!' }],
    });
    store.api.calls[1].answer(JSON.parse(JSON.stringify({ ...invoice(), ...sent })));
    await saving;
    await settle();
    expect([page.model.dirty(), document.activeElement === row]).toEqual([false, true]);
  });

  it('binds to ngModel and to a model input, both ways', async () => {
    const { fixture, store, page, input, type, settle } = await render(TemplateForm);
    const editor: NoteEditor = fixture.debugElement.children[1].componentInstance;
    await type('#note', 'hi');
    expect([store.snapshot.note, editor.text()]).toEqual(['hi', 'hi']);
    editor.text.set('ho');
    await settle();
    expect(input('#note').value).toBe('ho');

    await type('#name', 's');
    expect(page.draft.changes()).toEqual({ customer: { name: 'Ely Mills', city: 'Ely' } });
  });
});

it("takes a reactive form's whole value, and counts only what differs as typed", () => {
  const store = new Store({ order: { name: 'a', tags: ['x'] } });
  const draft = draftOf(store.select('order'));
  const group = new FormGroup({ name: new FormControl('a'), tags: new FormControl(['x']) });
  group.valueChanges.subscribe(() => draft.set(group.getRawValue() as never));
  group.patchValue({ name: 'b' });
  store.patchState({ order: { name: 'a', tags: ['y'] } });
  expect(draft()).toEqual({ name: 'b', tags: ['y'] });
});

@Component({ imports: [FormsModule], template: '<input [(ngModel)]="row.name" />' })
class Mutating {
  readonly store = new Store({ rows: entities([{ id: 1, name: '' }]) }, { freeze: 'strict' });
  readonly row = this.store.snapshot.rows.get(1)!;
}

it("refuses ngModel on an entity's own field, under freeze: 'strict'", () => {
  jest.spyOn(console, 'error').mockImplementationOnce(() => undefined);
  const fixture = TestBed.createComponent(Mutating);
  fixture.detectChanges();
  const type = () => fixture.debugElement.children[0].triggerEventHandler('ngModelChange', 'x');
  expect(type).toThrow(/read only property 'name'/);
});

it('names a key that is none', () => {
  expect(() => modelOf(new Store({}), undefined as never)).toThrow(/SLUICE007.*key/);
});
