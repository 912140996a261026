// The built `conclave/client` in a browser, on the admin API's origin.
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { frontOf, urlOf } from '../client/support.js';
import { SECRET } from '../support/node.js';
import { ownCluster } from '../support/vitest.js';
import { launchBrowser } from './support.js';

test('a page makes a key once though its response is lost, pages a list, and follows events', async () => {
  const [node] = (await ownCluster({ store: 'embedded', nodes: 1 })).nodes;
  let keyWrites = 0;
  // Two, since a browser itself sends a request again when a connection that it has used before is closed.
  const front = await frontOf(node, ({ line }) =>
    /^POST .*\/keys$/.test(line) && ++keyWrites <= 2 ? 'lose' : undefined,
  );
  const stdin = { contents: "export { Client } from 'conclave/client';", resolveDir: import.meta.dirname };
  const { outputFiles } = await build({ stdin, bundle: true, globalName: 'conclave', write: false });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${urlOf(front)}/hello`);
  await page.addScriptTag({ content: outputFiles[0].text });

  const seen = await page.evaluate(async (token) => {
    const client = new conclave.Client({ urls: [location.origin], token, timeoutMs: 60_000 });
    const body = { policies: [{ kind: 'plan', id: 'free' }], tenants: [{ id: 'acme' }] };
    await client.request('POST /tyk/v1/apply', { body });
    const { id } = await client.request('POST /tyk/v1/keys', { body: { tenant: 'acme', name: 'Page' } });
    const ids = [];
    for await (const key of client.list('GET /tyk/v1/keys')) ids.push(key.id);
    for await (const { type } of client.events({ after: 'oldest', types: ['DefinitionsChanged'] }))
      return { id, ids, type };
  }, SECRET);
  expect([seen.ids, seen.type, keyWrites]).toEqual([[seen.id], 'DefinitionsChanged', 3]);
});
