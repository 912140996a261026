import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gateway, upstream } from '../rig.fixture.ts';
import { pairsOf } from './header-list.ts';

const END_TO_END = ['x-a', 'x-b', 'accept', 'set-cookie', 'authorization', '__proto__', 'constructor'];
const HOP_BY_HOP = ['keep-alive', 'proxy-authorization', 'proxy-authenticate', 'proxy-connection', 'upgrade', 'te'];
const NAMES = [...END_TO_END, ...HOP_BY_HOP];

const anyCase = (names) => fc.mixedCase(fc.constantFrom(...names));
const byte = fc.oneof(fc.integer({ min: 0x20, max: 0x7e }), fc.integer({ min: 0x80, max: 0xff }));
const value = fc.array(byte, { maxLength: 12 }).map((bytes) => `v${String.fromCharCode(...bytes)}v`);
const heads = fc.record({
  pairs: fc.array(fc.tuple(anyCase(NAMES), value), { maxLength: 10 }),
  named: fc.array(anyCase([...END_TO_END, 'x-gateway']), { maxLength: 3 }),
});

const rawHeadersOf = ({ pairs, named }) => [
  ...pairs.flat(),
  ...named.flatMap((name) => ['Connection', `x-none , ${name}`]),
];
const among = (names, pairs) => pairs.filter(([name]) => names.includes(name.toLowerCase()));

function survivors({ pairs, named }) {
  const kept = END_TO_END.filter((name) => !named.some((other) => other.toLowerCase() === name));
  return [...among(kept, pairs), ['x-gateway', 'added']];
}

test("exactly the end-to-end lines pass, each way, as sent and in order, with the gateway's own", async () => {
  let arrived;
  let answerHead;
  const server = await upstream((request, response) => {
    arrived = request.rawHeaders;
    request.resume().on('end', () => response.writeHead(200, rawHeadersOf(answerHead)).end());
  });
  const { call } = await gateway(server, {
    stage: (exchange) => {
      exchange.setHeader('x-gateway', 'added');
      exchange.setResponseHeader('x-gateway', 'added');
    },
  });
  const framings = fc.constantFrom(['Content-Length', '0'], ['Transfer-Encoding', 'chunked']);
  const property = fc.asyncProperty(heads, heads, framings, async (sent, responded, framing) => {
    answerHead = responded;
    const headers = ['Host', 'h', 'Connection', 'close', ...framing, ...rawHeadersOf(sent)];
    const { rawHeaders } = await call('/', { method: 'POST', headers });
    expect(among([...NAMES, 'x-gateway'], pairsOf(arrived))).toEqual(survivors(sent));
    expect(among([...NAMES, 'x-gateway'], pairsOf(rawHeaders))).toEqual(survivors(responded));
  });
  await fc.assert(property, { seed: 9112, numRuns: 300 });
});
