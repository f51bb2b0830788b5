import { expect, test } from './support/demo-test';
import { deskOf } from './support/desk';

test("the profile shows the server's refusal on its field, and a conflict", async ({
  page,
  server,
}) => {
  const desk = deskOf(page);
  await desk.open('/profile');
  await desk.field('Email').fill('lower@example.com');
  await desk.button('Save').click();
  await expect(desk.field('Email')).toHaveAccessibleDescription(
    'Another account has this address.',
  );
  await expect(desk.alerts).toHaveCount(1);

  await desk.field('Email').fill('weir@example.com');
  await desk.field('Name').fill('Weir crew');
  await desk.button('Rename it on another device').click();
  await expect(desk.pane).toContainText('The server now has “Night shift”');
  await desk.button('Save').click();
  await expect(desk.alerts).toHaveText([
    'Not saved. The profile was changed elsewhere. Save again to keep your text.',
    'The name on the server is now “Night shift”.',
  ]);
  await expect(desk.field('Name')).toHaveValue('Weir crew');
  expect(server.profiles.of('upper')).toMatchObject({
    name: 'Night shift',
    email: 'upper@example.com',
  });

  await desk.button('Save').click();
  await expect(desk.pane.getByRole('status')).toHaveText('Saved.');
  await expect(desk.alerts).toHaveCount(0);
  expect(server.profiles.of('upper')).toMatchObject({
    name: 'Weir crew',
    email: 'weir@example.com',
  });
});

test('in a tab that does not send, a sign-in holds and a refusal shows once', async ({
  page,
  context,
  server,
  traffic,
}) => {
  await deskOf(page).open();
  const other = deskOf(await context.newPage());
  await other.open('/profile');
  await other.field('Email').fill('lower@example.com');
  await other.button('Save').click();
  await expect(other.field('Email')).toHaveAccessibleDescription(
    'Another account has this address.',
  );
  await expect(other.alerts).toHaveCount(1);

  // A request under the expired session is answered only after the new sign-in.
  await other.button('Expire the session').click();
  await other.button('Reload').click();
  await expect(deskOf(page).button('Sign in again')).toBeVisible();
  traffic.hold(/^PATCH/);
  await other.field('Email').fill('weir@example.com');
  await other.button('Save').click();
  await expect.poll(() => traffic.outcomes(/^PATCH/)).toEqual([422, 'open']);
  await other.button('Sign in again').click();
  await expect(deskOf(page).button('Sign in again')).toHaveCount(0);
  traffic.stopHolding();
  await expect.poll(() => traffic.outcomes(/^PATCH/)).toEqual([422, 401, 200]);
  await expect(other.alerts).toHaveCount(0);
  expect(server.profiles.of('upper').email).toBe('weir@example.com');
});

test('a profile that was saved offline and meets a conflict keeps its text', async ({
  page,
  server,
}) => {
  const desk = deskOf(page);
  await desk.open('/profile');
  await desk.field('Name').fill('Weir crew');
  await desk.switch('Offline').check();
  await desk.button('Save').click();
  await expect(desk.pane.getByRole('status')).toHaveText('Saved on this device.');
  await desk.button('Back to the list').click();
  server.profiles.edit('upper', { name: 'Night shift' });

  await desk.switch('Offline').uncheck();
  // Given a list, `toHaveText` waits for the lists' own alerts about the connection to go.
  await expect(desk.alerts).toHaveText([
    'Not saved: your name “Weir crew”. The profile was changed elsewhere. Retry overwrites that.',
  ]);
  await desk.link('Profile').click();
  await expect(desk.field('Name')).toHaveValue('Night shift');
  await desk.pane.getByRole('button', { name: 'Retry' }).click();
  await expect.poll(() => server.profiles.of('upper').name).toBe('Weir crew');
});
