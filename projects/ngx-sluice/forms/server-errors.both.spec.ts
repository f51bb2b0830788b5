import { Component, input, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { FormControl, FormGroup } from '@angular/forms';
import { disabled, form, FormField, hidden, readonly, submit } from '@angular/forms/signals';
import { setUpRemote } from '../remote/spec-support/set-up-remote';
import { draftOf, type FieldError, serverErrors } from './index';
import { refusals } from './spec-support/refusals';

const order = () => ({
  id: 7,
  customerName: '',
  address: { postCode: '' },
  lines: [{ quantity: 1 }, { quantity: 0 }],
  tags: ['a', 'b'],
});

const formOf = <T>(model: T, schema: Parameters<typeof form<T>>[1] = () => undefined) =>
  TestBed.runInInjectionContext(() => form(signal(model), schema as never));
const refusal = (error: unknown, status = 422) => ({ status, error });
const messagesOf = (field) =>
  field()
    .errors()
    .map(({ message }) => message);

/** The errors that the form has after this refusal, as in `address.postCode < Required.` */
async function refuse(fields, error: unknown, read?: (error: unknown) => FieldError[]) {
  await submit(fields, async () => serverErrors(fields, error, read));
  return fields()
    .errorSummary()
    .map(
      ({ fieldTree, message }) =>
        `${fieldTree().name().split('.').slice(2).join('.')} < ${message}`,
    );
}

it.each(refusals)('puts what $name says on its fields', async ({ status, body, errors }) => {
  const fields = formOf(order());
  const shown = await refuse(fields, refusal(body, status));
  for (const field of [fields.customerName, fields.address.postCode, fields.lines[1].quantity])
    expect(field().errors()).toContainEqual(expect.objectContaining({ kind: 'server' }));
  expect(shown).toHaveLength(errors.length);
  for (const { message } of errors) expect(shown.join()).toContain(message);
});

it('takes an error off its field when the user changes that', async () => {
  const fields = formOf(order());
  await refuse(fields, refusal({ CUSTOMER_NAME: ['Taken.'], address: { post_code: ['Bad.'] } }));
  fields.customerName().value.set('Ann');
  expect([fields.customerName, fields.address.postCode].map(messagesOf)).toEqual([[], ['Bad.']]);
});

it('prefers the field that is spelt as the server spells it', async () => {
  const fields = formOf({ userId: 1, user_id: 2 });
  expect(await refuse(fields, refusal({ user_id: ['Bad.'] }))).toEqual(['user_id < Bad.']);
});

it.each(['stock', 'lines.5.quantity', 'lines.length', 'address.city', 'id.x', '__proto__', 'name'])(
  'puts an error for %s, which is no field, on the form',
  async (name) => {
    const shown = await refuse(formOf(order()), refusal({ [name]: ['Bad.'] }));
    expect(shown).toEqual([` < ${name}: Bad.`]);
  },
);

it.each(Object.entries({ hidden, disabled, readonly }))(
  'puts an error within a %s field on the form',
  async (_, rule) => {
    const fields = formOf(order(), ({ address }) => (rule as typeof hidden)(address, () => true));
    const shown = await refuse(fields, refusal({ address: { postCode: ['Bad.'] } }));
    expect(shown).toEqual([' < address.postCode: Bad.']);
  },
);

it('serves a part of a form, and a form that is a list', async () => {
  const { address, lines } = formOf(order());
  await submit(address, async () => serverErrors(address, refusal({ postCode: ['A'], x: ['B'] })));
  await submit(lines, async () => serverErrors(lines, refusal([{}, { quantity: ['C'] }])));
  expect([address.postCode, address, lines[1].quantity].map(messagesOf)).toEqual([
    ['A'],
    ['x: B'],
    ['C'],
  ]);
});

it.each([
  [refusal({ title: 'Forbidden', detail: 'Not yours.' }, 403), 'Not yours.'],
  [refusal({ message: ['No name.', 'No age.'], error: 'Bad Request' }), 'No name. No age.'],
  [{ message: 'Closed.', error: 'Conflict' }, 'Closed.'],
  [refusal({ error: { message: 'Closed.' } }), 'Closed.'],
  [refusal('Closed.'), 'Closed.'],
  [refusal('<html>Oops</html>', 500), 'The request failed with status 500.'],
  [refusal({ message: 'x'.repeat(501) }, 500), 'The request failed with status 500.'],
  [Object.assign(new Error('Http failure for /a?token=1'), { status: 0 }), 'The request failed.'],
  [
    { status: 500, message: 'Http failure for /a', error: null, headers: new Map() },
    'The request failed with status 500.',
  ],
  [new Error('Disk full.'), 'Disk full.'],
  [undefined, 'The request failed.'],
])('puts %p, which names no field, on the form', async (error, message) => {
  expect(await refuse(formOf(order()), error)).toEqual([` < ${message}`]);
});

it('takes a reader for another shape', async () => {
  const read = (error) => [{ path: ['lines', '1', error.at], message: 'Bad.' }];
  expect(await refuse(formOf(order()), { at: 'Quantity' }, read)).toEqual([
    'lines.1.quantity < Bad.',
  ]);
});

it('names a bad argument', () => {
  for (const other of [undefined, signal(order()), new FormGroup({ a: new FormControl() })])
    expect(() => serverErrors(other as never, {})).toThrow(/serverErrors: form/);
  for (const read of ['errors', () => undefined, () => [null], () => [{ path: 'a', message: '' }]])
    expect(() => serverErrors(formOf(order()), {}, read as never)).toThrow(/serverErrors: read/);
});

describe('a rendered form', () => {
  @Component({
    imports: [FormField],
    template: `
      <input [formField]="fields.customerName" />
      <input [formField]="fields.address.postCode" />
      <input type="text" [formField]="$any(fields.tags)" />
      @for (error of fields().errorSummary(); track error) {
        <p>{{ error.message }}</p>
      }
    `,
  })
  class OrderForm {
    readonly fields = form(signal(order()));
  }

  async function render(body: object) {
    const fixture = TestBed.createComponent(OrderForm);
    fixture.detectChanges();
    const shown = await refuse(fixture.componentInstance.fields, refusal(body));
    fixture.detectChanges();
    return { shown, page: fixture.nativeElement as HTMLElement };
  }

  it.each([
    ['id', ' < id: Bad.'],
    ['lines.0.quantity', ' < lines.0.quantity: Bad.'],
    ['address', 'address < Bad.'],
    ['tags.1', 'tags < Bad.'],
    ['customer_name.str', 'customerName < Bad.'],
  ])('shows an error for %s where there is a control', async (name, expected) => {
    expect((await render({ [name]: ['Bad.'] })).shown).toEqual([expected]);
  });

  it('shows markup as text', async () => {
    const { page } = await render({ customer_name: ['<b>Bad.</b>'] });
    expect(page.querySelector('p')?.textContent).toBe('<b>Bad.</b>');
  });
});

it("keeps a draft's errors when the rollback reaches it a render later", async () => {
  @Component({ imports: [FormField], template: '<input [formField]="fields.a" />' })
  class RowForm {
    readonly row = input.required<{ id: string; a: string }>();
    readonly draft = draftOf(this.row);
    readonly fields = form(this.draft);
  }
  const remote = setUpRemote('x', { onError: () => undefined });
  const fixture = TestBed.createComponent(RowForm);
  const { draft, fields } = fixture.componentInstance;
  const render = () => {
    fixture.componentRef.setInput('row', remote.store.snapshot.rows.get('x'));
    fixture.detectChanges();
  };
  render();
  fields.a().value.set('mine');
  const submitted = submit(fields, async () => {
    const outcome = await draft.save((changes) => remote.update('x', changes));
    return serverErrors(fields, outcome['error']);
  });
  render();
  remote.refuse('update x', refusal({ a: ['Taken.'], base: ['Closed.'] }));
  await submitted;
  render();
  expect([draft().a, messagesOf(fields.a), messagesOf(fields)]).toEqual([
    'mine',
    ['Taken.'],
    ['Closed.'],
  ]);
});

describe('with onFormError', () => {
  it('lets the same value be submitted again after a failure of no field', async () => {
    const [fields, failure] = [formOf(order()), signal('')];
    const action = jest.fn(async () =>
      serverErrors(fields, refusal({ message: 'Not now.' }, 500), { onFormError: failure.set }),
    );
    await submit(fields, action);
    await submit(fields, action);
    expect([failure(), action.mock.calls.length]).toEqual(['Not now.', 2]);
  });

  it('leaves each field its error, and passes on only what fits none', () => {
    const [fields, onFormError] = [formOf(order()), jest.fn()];
    const errorsFor = (...names: string[]) =>
      serverErrors(fields, null, {
        read: () => names.map((name) => ({ path: [name], message: 'Bad.' })),
        onFormError,
      }).map(({ fieldTree }) => fieldTree === fields.customerName);
    expect([errorsFor('customerName'), onFormError.mock.calls]).toEqual([[true], []]);
    expect(errorsFor('stock', 'customerName', 'tax')).toEqual([true]);
    expect(onFormError.mock.calls).toEqual([['stock: Bad. tax: Bad.']]);
  });

  it('refuses one that is no function', () => {
    expect(() => serverErrors(formOf(order()), null, { onFormError: 'show' as never })).toThrow(
      'SLUICE007: serverErrors: onFormError',
    );
  });
});
