import { generateKeyPairSync } from 'node:crypto';
import { ManualClock, silentLogger } from '@conclave/core';
import { expect, onTestFinished, test } from 'vitest';
import { jwk, jwt } from '../../../../test/compat/scenarios/lib/credentials.mjs';
import { startServer } from '../../../../test/support/http.js';
import { until } from '../../../../test/support/wait.js';
import { JwtVerifier } from './verifier.ts';

async function startProvider(kid) {
  const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const provider = {
    keys: [jwk(pair, kid, 'ES256')],
    isSilent: false,
    token: jwt('ES256', pair.privateKey, {}, { kid }),
  };
  const server = await startServer(
    (_, response) => provider.isSilent || response.end(JSON.stringify({ keys: provider.keys })),
  );
  onTestFinished(server.stop);
  return Object.assign(provider, { url: server.url });
}

async function start() {
  const [clock, failures] = [new ManualClock(), []];
  const verifier = new JwtVerifier({ clock, logger: { ...silentLogger, warn: (line) => failures.push(line) } });
  const providers = [await startProvider('a'), await startProvider('b')];
  const verify = ({ token }) => verifier.verify(token, { algorithms: ['ES256'], keySets: providers });
  return { clock, failures, providers, verify };
}

test("no token waits for a silent provider's time-out while its key is at hand", async () => {
  const { clock, failures, providers, verify } = await start();
  for (const provider of providers) await verify(provider);
  providers[1].isSilent = true;
  clock.advance(600_000);
  for (const provider of providers) expect(await verify(provider)).toHaveProperty('claims');
  expect(failures).toEqual([]);
});

test('a provider that has never responded holds up no other', async () => {
  const { failures, providers, verify } = await start();
  providers[0].isSilent = true;
  expect(await verify(providers[1])).toHaveProperty('claims');
  expect(failures).toEqual([]);
});

test('the refresh ends a key that was withdrawn', async () => {
  const { clock, providers, verify } = await start();
  expect(await verify(providers[0])).toHaveProperty('claims');
  providers[0].keys = [];
  clock.advance(600_000);
  await until('it is refused', async () => (await verify(providers[0])) === 'signature');
});
