import { firstValueFrom, from } from 'rxjs';
import { expectError } from '../../spec-support/expect-error';
import { boom } from '../../spec-support/owner';
import { bodyOf } from './responses';

// jsdom has no `Response`. The json-server spec uses the real one.
const response = (text: string | Error, fields = {}) => ({
  ...{ ok: true, status: 200, headers: new Map(), bodyUsed: false, ...fields },
  text: () => (text instanceof Error ? Promise.reject(text) : Promise.resolve(text)),
});
const read = (value: unknown) => firstValueFrom(from(bodyOf('rows.update', value)));
const refusal = { ok: false, status: 422, statusText: 'No', url: '/rows' };

it.each([
  [response('{"id":1}'), { id: 1 }],
  [response('Saved'), undefined],
  [response(boom, { bodyUsed: true }), undefined],
])('takes the JSON of a response, if it has any: %#', async (value, body) => {
  expect(await read(value)).toEqual(body);
});

it.each([{ ok: true }, { ok: true, headers: {} }, { headers: new Map() }])(
  'does not take the record %p for a response',
  async (record) => expect(await read(record)).toBe(record),
);

it('fails if the body breaks off', () => expect(read(response(boom))).rejects.toBe(boom));

it('fails for a response that is not ok, in the shape of HttpErrorResponse', async () => {
  const refused = response('{"why":"no"}', refusal);
  await expect(read(refused)).rejects.toMatchObject({
    ...{ name: 'HttpErrorResponse', status: 422, statusText: 'No', url: '/rows' },
    ...{ headers: refused.headers, error: { why: 'no' }, cause: refused },
  });
  await expectError(
    () => read(response(boom, refusal)),
    'SLUICE091: rows.update: status 422',
    'Its body is in "error"',
  );
});
