import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { resetStore } from 'ngx-sluice';
import { provideSluiceTesting } from 'ngx-sluice/testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { OrdersPage } from './spec-support/orders-page';
import { OrdersStore } from './spec-support/orders-store';

const [ann, bob] = ['Ann', 'Bob'].map((customer, at) => ({ id: `${at + 1}`, customer }));

function setUp() {
  TestBed.configureTestingModule({
    providers: [provideHttpClient(), provideHttpClientTesting(), provideSluiceTesting()],
  });
  const store = TestBed.inject(OrdersStore);
  store.orders.receive(ann);
  const fixture = TestBed.createComponent(OrdersPage);
  const all = (selector: string) => {
    fixture.detectChanges();
    return [...fixture.nativeElement.querySelectorAll(selector)];
  };
  const input = (): HTMLInputElement => all('input')[0];
  return {
    store,
    input,
    http: TestBed.inject(HttpTestingController),
    detail: () => input()?.value ?? all('app-order-detail')[0]?.textContent,
    click: (text: string) =>
      all('button')
        .find(({ textContent }) => textContent === text)
        .click(),
    type(text: string) {
      const field = input();
      field.value = text;
      field.dispatchEvent(new Event('input'));
    },
  };
}

it.each(['orders-store.ts', 'orders-page.ts'])(
  'is the recipe that the manual has as %s',
  (file) => {
    const read = (path: string) => readFileSync(join(__dirname, path), 'utf8');
    expect(read('../../../docs/forms.md')).toContain(
      `// ${file}\n${read(`spec-support/${file}`)}\`\`\``,
    );
  },
);

it("keeps the form and its text when the order gets the server's id", () => {
  const { store, http, click, type, input, detail } = setUp();
  store.orders.create({ id: 'new', customer: 'Cy' });
  click('Cy');
  type('Cyril');
  const field = input();
  http.expectOne('/api/orders').flush({ id: '9', customer: 'Cy' });
  click('Cy');
  expect([input() === field, detail()]).toEqual([true, 'Cyril']);
  click('Save');
  expect(http.expectOne('/api/orders/9').request.body).toEqual({ customer: 'Cyril' });
});

it("shows no other order's form for one that is not loaded", () => {
  const { store, click, type, detail } = setUp();
  click('Ann');
  type('Anna');
  store.choose(bob.id);
  expect(detail()).toBe('This order is not loaded.');
  store.orders.receive(bob);
  expect(detail()).toBe('Bob');
});

it.each([true, false])('keeps no text through a reset, with a render after it: %p', (renders) => {
  const { store, click, type, detail } = setUp();
  click('Ann');
  type('Anna');
  resetStore(store);
  if (renders) expect(detail()).toBeUndefined();
  store.orders.receive(ann);
  store.choose(ann.id);
  expect(detail()).toBe('Ann');
});

it('keeps the text of an order that is deleted elsewhere', () => {
  const { store, click, type, detail } = setUp();
  click('Ann');
  type('Anna');
  store.orders.receiveRemoval(ann.id);
  expect(detail()).toBe('Anna');
});
