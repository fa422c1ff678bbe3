import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { client, ROOT } from '../../test/command-line.js';
import { openRig, watch } from '../../test/dashboard/reader.js';
import { routes } from './routes.js';

test('the description that is served is valid OpenAPI 3.1, and is the one that is shipped', async () => {
  const { body } = await client(await openRig(['ezhr17en'])).call('GET', '/api/openapi.json');
  expect(body).toEqual(JSON.parse(readFileSync(join(ROOT, 'apps/vbus/dist/openapi.json'), 'utf8')));
  const validator = new Validator();
  expect(await validator.validate(body)).toEqual({ valid: true });
  const { requestBody, responses } = validator.resolveRefs().paths['/api/devices/{id}/power'].post;
  expect(requestBody.content['application/json'].schema.properties.state.enum).toEqual(['off', 'on', 'cycle']);
  expect(responses[200].content['application/json'].schema.required).toContain('powered');
});

test.each(['ezhr17en', 'ezhr23enhc', 'ez4axis', 'ezquad-servo', 'pmc005b3', 'pmc005b4', 'kta290', 'gen2'])(
  'every answer about the %s is just what its schema says',
  async (model) => {
    const rig = await openRig({ buses: [{ name: 'b', tcp: 0, devices: [{ id: 'x', model }] }] });
    const { call } = client(rig);
    const bodies = {
      '/api/devices/{id}/power': { state: 'cycle' },
      '/api/buses/{name}/send': { text: '?' },
      '/api/buses/{name}/transcript': { traffic: [{ timeMs: 1, from: 'host', bytes: '?' }] },
      '/api/marks': { label: 'a test' },
      '/api/faults': { kind: 'delay', delayMs: 5 },
    };
    const ids = { devices: 'x', faults: '1', watch: (await watch(rig)).id };
    // Clearing all faults comes last, so that there is still one to clear by its id.
    const clearsAll = ({ method, path }) => Number(method === 'DELETE' && path === '/api/faults');
    for (const { method, path, body, returns } of routes.toSorted((a, b) => clearsAll(a) - clearsAll(b))) {
      const url = path.replace('{id}', ids[path.split('/')[2]]).replace('{name}', 'b').replace('{n}', '1');
      const answer = await call(method, url, body && (bodies[path] ?? {}));
      expect(answer, `${method} ${path}`).toEqual({ status: 200, body: returns.safeParse(answer.body).data });
    }
  },
);
