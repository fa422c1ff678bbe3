import { once } from 'node:events';
import { get } from 'node:http';
import { expect, test } from 'vitest';
import { user } from '../../test/command-line.js';
import { openRig } from '../../test/dashboard/reader.js';
import { up } from '../up.js';

/** Unlike fetch, this sends the path and the Host as they are written. */
async function statusOf({ control }, path, headers = {}) {
  const [response] = await once(get(control, { path, headers, agent: false }), 'response');
  return response.resume().statusCode;
}

test('the page and its files need no token, and come under a policy that allows only themselves', async () => {
  const rig = await openRig(['ezhr17en']);
  const response = await fetch(rig.dashboard);
  const policy = response.headers.get('content-security-policy');
  expect(policy).toContain("default-src 'none'");
  expect(policy).toContain("frame-ancestors 'none'");
  expect(policy).not.toMatch(/unsafe|\*|http/);
  const files = [...(await response.text()).matchAll(/(?:src|href)="([^"]+)"/g)].map(([, path]) => path);
  expect(await Promise.all(files.map((path) => statusOf(rig, path)))).toEqual([200, 200, 200]);
});

test.each(['/../main.js', '/%2e%2e/main.js', '/..%2fmain.js', '/..\\main.js', '//index.html', '/index.html%00'])(
  '%s is not a file of the page',
  async (path) => expect(await statusOf(await openRig(['ezhr17en']), path)).toBeOneOf([400, 404]),
);

test('the page is refused to a foreign Host or Origin, and its data to a token in a query', async () => {
  const rig = await openRig(['ezhr17en']);
  expect(await statusOf(rig, '/', { host: 'elsewhere.invalid' })).toBe(403);
  expect(await statusOf(rig, '/', { origin: 'http://elsewhere.invalid' })).toBe(403);
  expect(await statusOf(rig, `/api/watch?token=${rig.token}`)).toBe(401);
  expect(await statusOf(rig, '/api/openapi.json')).toBe(401);
});

test('the built program gives a link with the token in its fragment, and serves the page there', async () => {
  const { control, token, dashboard } = (await user().up('ezhr17en')).ready;
  expect(dashboard).toBe(`${control}/#token=${token}`);
  expect(await (await fetch(dashboard)).text()).toContain('<title>vbus</title>');
});

test('a control port that is taken, and a weak token, are refused with the cause', async () => {
  const { port } = new URL((await openRig(['ezhr17en'])).control);
  expect(await user().vbus('up', 'ezhr17en', '--control-port', port)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`the control API cannot listen on port ${port}`),
  });
  await expect(up(['ezhr17en'], { token: 'short' })).rejects.toThrow('16 to 256');
});
