import { expect, test } from './support/demo-test';

test('the desk refuses bad input with a message that names it, and changes nothing', async ({
  request,
  server,
}) => {
  const before = [server.desk.find(1), server.profiles.of('upper')];
  const current = { 'If-Match': `"${before[1].version}"` };
  for (const [method, path, data, status, message, headers] of [
    ['GET', 'tickets?sort=colour', undefined, 400, 'sort'],
    ['GET', 'tickets?size=5000', undefined, 400, 'size'],
    ['GET', 'tickets', undefined, 401, 'Sign in', { Authorization: 'Bearer nobody' }],
    ['GET', 'tickets/abc', undefined, 400, 'id'],
    ['GET', 'tickets/50001', undefined, 404, 'no such ticket'],
    ['POST', 'tickets', { title: ' ' }, 422, 'Give the ticket a title.'],
    ['POST', 'tickets', undefined, 400, 'expected object'],
    ['PATCH', 'tickets/1', { status: 'closed', votes: 99 }, 400, 'votes'],
    ['POST', 'tickets/assign', { ids: [1, 0], assignee: null }, 404, 'no such ticket'],
    ['POST', 'tickets/-7/comments', { text: 'Hello' }, 404, 'no such ticket'],
    ['PATCH', 'profile', { name: 'Weir crew' }, 428, 'If-Match'],
    ['PATCH', 'profile', { name: 'Weir crew' }, 412, 'changed elsewhere', { 'If-Match': '"1"' }],
    ['PATCH', 'profile', { email: 'nonsense' }, 422, 'Give an address', current],
  ] as const) {
    const response = await request.fetch(`/api/desk/${path}`, { method, data, headers });
    expect([response.status(), (await response.json()).message], `${method} ${path}`).toEqual([
      status,
      expect.stringContaining(message),
    ]);
  }
  expect([server.desk.find(1), server.profiles.of('upper')]).toEqual(before);
});

test('the desk filters, sorts and pages', async ({ request, server }) => {
  const ids = ['otter b', 'Otter C', 'Otter a'].map((name) => server.desk.create(`Wet ${name}`).id);
  const get = async (query: string) => (await request.get(`/api/desk/tickets?${query}`)).json();
  expect((await get('')).total).toBe(50_003);
  expect(await get('search=WET&sort=title&descending=false&size=2')).toMatchObject({
    rows: [{ id: ids[2] }, { id: ids[0] }],
    total: 3,
  });
  server.desk.edit(ids[2], { status: 'closed' });
  expect(await get('search=wet&status=open&size=1&page=2')).toMatchObject({
    rows: [{ id: ids[0] }],
    total: 2,
  });
});
