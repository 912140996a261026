// Fails when a generated file is behind the code. `npm run docs` rewrites them all.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { jsonSchemaOf } from '../../apps/node/src/cli/files/schemas.ts';
import { errorCatalogue } from '../../packages/core/src/index.ts';
import { kindSchemas } from '../../packages/gateway/src/format/json-schema.ts';
import { TYK_MESSAGES } from '../../packages/tyk/src/index.ts';
import { ownCluster } from '../support/vitest.js';
import { clientTables, clientTypes } from './client.js';
import { PAGES, ROOT, read } from './pages.js';
import {
  configReference,
  errorReference,
  formatReference,
  formatSections,
  routeReference,
  settingsOf,
} from './reference.js';

const MARK = '<!-- From here on, `npm run docs` writes this page. -->\n\n';
const STALE = 'run `npm run docs`';

const expectFile = (file, text) => expect(text, STALE).toMatchFileSnapshot(path.join(ROOT, file));
const expectJson = (file, value) => expectFile(file, `${JSON.stringify(value, null, 2)}\n`);
const expectPage = (file, text) => expectFile(file, read(file).split(MARK)[0] + MARK + text);

test('the configuration page has every setting, and each has a meaning', async () => {
  await expectPage('docs/configuration.md', configReference(jsonSchemaOf('config')));
  expect(settingsOf(jsonSchemaOf('config')).filter(({ description }) => !description)).toEqual([]);
});

test("the format's reference has every field once, and each has a meaning", async () => {
  await expectPage('docs/format-reference.md', formatReference(kindSchemas()));
  const fields = formatSections(kindSchemas()).flatMap(([title, rows]) =>
    rows.map(({ path, description }) => ({ name: `${title}: ${path}`, description })),
  );
  const names = fields.map(({ name }) => name);
  expect(fields.flatMap(({ name, description }) => (description ? [] : name))).toEqual([]);
  expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
});

test('the errors page has every code', () =>
  expectPage('docs/errors.md', errorReference(errorCatalogue, TYK_MESSAGES)));

test('the OpenAPI document, the admin page and the client have every route', async () => {
  const [node] = (await ownCluster({ store: 'embedded', nodes: 1, conf: { self_service: { enabled: true } } })).nodes;
  const document = await node.must('GET /tyk/openapi.json');
  await expectJson('schemas/openapi.json', document);
  await expectPage('docs/admin-api.md', routeReference(document));
  await expectFile('packages/client/src/generated/openapi.ts', await clientTypes(document));
  await expectFile('packages/client/src/generated/tables.ts', clientTables(document, errorCatalogue));
});

test.each([
  ['config', parse(read('deploy/cluster/node/conclave.yaml')), { listen_port: 'high' }],
  ['conclave', parse(read('deploy/cluster/node/apps/sample.yaml')), { upstrem: 'http://shop' }],
  ['api', { name: 'Shop', proxy: { listen_path: '/shop/', target_url: 'http://shop' } }, { proxy: { listen_path: 1 } }],
  [
    'oas-api',
    {
      openapi: '3.0.3',
      info: { title: 'Shop', version: '1' },
      paths: {},
      'x-tyk-api-gateway': {
        info: { name: 'Shop', state: { active: true } },
        server: { listenPath: { value: '/shop/' } },
        upstream: { url: 'http://shop' },
      },
    },
    { 'x-conclave': { shraed: true } },
  ],
  ['policy', { rate: 10, per: 60, 'x-conclave': { pooled: true } }, { rate: 'fast' }],
])('the JSON Schema of %s is current, and tells a good file from a bad one', async (kind, good, fault) => {
  await expectJson(`schemas/${kind}.schema.json`, jsonSchemaOf(kind));
  const isValid = new Ajv({ strict: false, validateFormats: false }).compile(jsonSchemaOf(kind));
  expect([isValid(good), isValid.errors, isValid({ ...good, ...fault })]).toEqual([true, null, false]);
});

test('every link in the manual leads somewhere, and the README lists every page', () => {
  const anchorsOf = (file) =>
    Array.from(read(file).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['README.md', 'CONTRIBUTING.md', 'SECURITY.md', ...PAGES].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].flatMap(([link, name, anchor]) => {
      const target = name ? path.join(path.dirname(page), name) : page;
      return existsSync(path.join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect([broken, PAGES.filter((page) => !read('README.md').includes(`(${page})`))]).toEqual([[], []]);
});
