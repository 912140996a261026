import https from 'node:https';
import { expect, test } from 'vitest';
import { authority } from '../../../proxy/src/certificates.fixture.ts';
import { serve as serveOn } from '../../../proxy/src/rig.fixture.ts';
import { NO_TLS, serve } from '../harness.fixture.ts';
import { defineFeature } from './feature.ts';
import { reject } from './results.ts';
import { subrequest } from './subrequest.ts';

test('a subrequest decides whether the request goes on', async () => {
  const check = defineFeature({
    name: 'check',
    create: (_, api, deps) => ({
      async authorize(ctx) {
        const url = `${api.upstream.target.origin}/check?${ctx.exchange.query}`;
        const { status } = await subrequest(ctx, { url, maxBytes: 100 }, deps);
        return status === 200 ? undefined : reject('api_forbidden');
      },
    }),
  });
  const upstream = ({ url }, response) => response.writeHead(url === '/check?no' ? 403 : 200).end();
  const { outcomes } = await serve({}, { upstream, extra: [check] });
  expect(await outcomes(['GET /shop/?yes', 'GET /shop/?no'])).toEqual([200, 'api_forbidden']);
});

test('a subrequest has the TLS settings of its API, and then those of the node', async () => {
  const { ca, issue } = authority();
  const { url } = await serveOn(
    https.createServer(issue('a'), (_, response) => response.end()),
    { scheme: 'https' },
  );
  const check = defineFeature({
    name: 'check',
    create: (_config, _api, deps) => ({ request: async (ctx) => void (await subrequest(ctx, { url }, deps)) }),
  });
  const common = { extra: [check], certificates: { find: () => ({ cert: ca, chain: [ca] }) } };
  const trusting = { tls: { ...NO_TLS, authorities: { '*': ['ours'] } } };
  const byApi = await serve([{ id: 'a' }, { id: 'b', upstream: trusting }], common);
  expect(await byApi.outcomes(['GET /a/', 'GET /b/'])).toEqual(['upstream_tls_failed', 200]);
  const byNode = await serve({}, { ...common, upstreamSettings: trusting });
  expect(await byNode.outcomes(['GET /shop/'])).toEqual([200]);
});
