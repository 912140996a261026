import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { providerOf, startProvider } from '../../../../../test/support/provider.js';
import { until } from '../../../../../test/support/wait.js';
import { readOwn } from '../../harness.fixture.ts';
import { serveMetered } from '../limits/spend.fixture.ts';

const BUDGETS = { tokens: '100000/day', usd: '10/day' };
const PRICES = {
  small: { input: 1, cached_input: 0.1, cache_write: 2, output: 10 },
  other: { input: 100, output: 100 },
};
const HELLO = { model: 'small', messages: [{ role: 'user', content: 'hello' }], max_tokens: 100 };
const CHAT = '/v1/chat/completions';

async function start({ protocol = 'openai', llm, plan = { budgets: BUDGETS }, decide, api, upstream } = {}) {
  const provider = providerOf(decide);
  const fields = { protocol, llm: { api_key: 'sk-provider', prices: PRICES, ...llm }, ...api };
  const served = await serveMetered(fields, plan, { upstream: upstream ?? provider.handle });
  const headers = { 'content-type': 'application/json' };
  const post = (body, path = CHAT, more = {}) =>
    served.send(`POST /shop${path}`, {
      key: 'k',
      headers,
      body: typeof body === 'string' ? body : JSON.stringify(body),
      ...more,
    });
  const stream = async (body, path = CHAT, signal) =>
    fetch(`${await served.open()}/shop${path}`, {
      method: 'POST',
      headers: { authorization: 'k' },
      body: JSON.stringify({ ...body, stream: true }),
      signal,
    });
  return { ...served, provider, post, stream, sent: () => provider.calls.at(-1) };
}

describe('usage', () => {
  const cases = [
    ['openai', CHAT, HELLO],
    ['openai', '/responses', { model: 'small', input: 'hello' }],
    ['anthropic', '/v1/messages', HELLO],
  ];
  test.each(
    cases.flatMap((each) => [
      [...each, false],
      [...each, true],
    ]),
  )('%s %s is settled from its usage (%#)', async (protocol, path, body, stream) => {
    const { post, spent, usage, counted } = await start({
      protocol,
      decide: () => ({ input: 30, cached: 20, output: 4 }),
    });
    const { status, record } = await post({ ...body, stream }, path);
    expect([status, await spent()]).toEqual([200, { requests: 0, tokens: 34, usd: 10 + 2 + 40 }]);
    expect(await usage()).toMatchObject({
      requests: 1,
      tokens: 34,
      input_tokens: 30,
      cached_tokens: 20,
      output_tokens: 4,
      estimated_requests: 0,
    });
    expect(record.charge.costOf().usage.firstTokenMs > 0).toBe(stream);
    expect(counted).toMatchObject({
      'conclave_model_tokens_total shop small cached': 20,
      'conclave_model_cost_usd_millionths_total shop small': 52,
    });
  });

  test('a stream is asked for its usage, which only a client that asked gets to see', async () => {
    const { post, sent, spent } = await start();
    const hidden = await post({ ...HELLO, stream: true, stream_options: { include_obfuscation: false } });
    expect(sent().body.stream_options).toEqual({ include_obfuscation: false, include_usage: true });
    expect(hidden.body).not.toMatch(/usage|"choices":\[\]/);
    expect(hidden.body).toMatch(/"finish_reason":"stop"\}\]\}\n\ndata: \[DONE\]\n\n$/);
    expect((await post({ ...HELLO, stream: true, stream_options: { include_usage: true } })).body).toContain(
      '"total_tokens":15',
    );
    expect((await spent()).tokens).toBe(30);
  });

  test('usage beside the last piece of the reply is taken out of it, in a compressed stream too', async () => {
    const last = { choices: [{ delta: { content: 'é "usage":{}' } }], usage: { prompt_tokens: 3, total_tokens: 9 } };
    const headers = { 'content-type': 'text/event-stream', 'content-encoding': 'gzip' };
    const upstream = (_, response) =>
      response.writeHead(200, headers).end(gzipSync(`data: ${JSON.stringify(last)}\r\n\r\n`));
    const { post, spent } = await start({ upstream });
    expect((await post({ ...HELLO, stream: true })).body).toBe(
      `data: ${JSON.stringify({ choices: last.choices })}\n\n`,
    );
    expect((await spent()).tokens).toBe(9);
  });

  test('each event reaches the client before the next is sent', async () => {
    let seen = '';
    const piece = (at) =>
      until(`piece ${at - 1} has arrived`, () => at === 0 || seen.includes(`<${at - 1}>`)).then(() => `<${at}>`);
    const { stream } = await start({ decide: () => ({ piece }) });
    for await (const chunk of (await stream(HELLO)).body) seen += Buffer.from(chunk);
    expect(seen).toContain('<4>');
  });

  test.each([
    ['its reservation', {}, 110],
    ['an estimate', { unreported: 'estimate' }, 12],
  ])('a client that leaves ends the call, and is charged %s', async (_, llm, tokens) => {
    const piece = (at) => (at === 0 ? 'abcdefgh' : new Promise(() => {}));
    const { stream, spent, usage, sent } = await start({ protocol: 'anthropic', llm, decide: () => ({ piece }) });
    let seen = '';
    for await (const chunk of (await stream(HELLO, '/v1/messages')).body) {
      seen += Buffer.from(chunk);
      if (seen.includes('abcdefgh')) break;
    }
    await until('the call has ended', () => sent().hasLeft);
    expect([(await spent()).tokens, (await usage()).estimated_requests]).toEqual([tokens, 1]);
  });

  test('a success without usage is charged its reservation, and an error nothing', async () => {
    const { post, spent, provider } = await start({ decide: () => ({ status: 500 }) });
    expect([(await post(HELLO)).status, (await spent()).tokens]).toEqual([500, 0]);
    provider.decide = () => ({ silent: true });
    await post(HELLO);
    expect((await spent()).tokens).toBeGreaterThan(100);
  });

  test.each([
    ['ends before its last usage', '', 110],
    ['the provider breaks off', 'event: error\ndata: {"type":"error"}\n\n', 12],
  ])('a stream that %s is not charged as if its first usage were all', async (_, last, tokens) => {
    const events = [{ message: { usage: { input_tokens: 10, output_tokens: 1 } } }, { delta: { text: 'abcdefgh' } }];
    const text = events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join('') + last;
    const upstream = (_, response) => response.writeHead(200, { 'content-type': 'text/event-stream' }).end(text);
    const { post, spent } = await start({ protocol: 'anthropic', upstream });
    expect([(await post({ ...HELLO, stream: true }, '/v1/messages')).body, (await spent()).tokens]).toEqual([
      text,
      tokens,
    ]);
  });

  test('a feature that removes usage from the response does not hide it from the meter', async () => {
    const { post, spent } = await start({ api: { response_body: { remove: ['usage'] } } });
    expect([(await post(HELLO)).json.usage, (await spent()).tokens]).toEqual([undefined, 15]);
  });
});

describe('the reservation', () => {
  const needOf = async (post, ...request) =>
    Number(/needs ([\d.]+)/.exec((await post(...request)).json.error.message)[1]);
  const TINY = { budgets: { tokens: '1/day' } };

  test('holds the prompt and every reply that is asked for', async () => {
    const { post } = await start({ plan: TINY });
    const base = await needOf(post, HELLO);
    const content = (text) => ({ ...HELLO, messages: [{ role: 'user', content: `hello${text}` }] });
    const bodies = [
      { ...HELLO, n: 3 },
      { ...HELLO, max_completion_tokens: 150 },
      content('a '.repeat(50)),
      content('語'.repeat(50)),
      content(` ${'q'.repeat(108)} `),
    ];
    for (const [at, more] of [200, 50, 50, 150, 101].entries())
      expect((await needOf(post, bodies[at])) - base).toBe(more);
  });

  test('of a bare text is that of a message', async () => {
    const { post } = await start({ plan: TINY });
    const bare = { model: 'small', input: 'hello', max_output_tokens: 100 };
    expect(await needOf(post, bare, '/v1/responses')).toBeGreaterThanOrEqual(await needOf(post, HELLO));
  });

  test('prices a long prompt at the tier that it may reach', async () => {
    const prices = { small: { input: 1, output: 1, tiers: [{ above: 1500, input: 100, output: 100 }] } };
    const { post, spent } = await start({
      llm: { prices },
      plan: { budgets: { usd: '0.2/day' } },
      decide: () => ({ input: 1501 }),
    });
    const long = { ...HELLO, messages: [{ role: 'user', content: 'a '.repeat(1000) }] };
    expect([(await post(long)).status, (await spent()).usd]).toEqual([200, 150_600]);
    expect([(await post(long)).code, (await post(HELLO)).status]).toEqual(['budget_exceeded', 200]);
  });

  test.each([
    [{ default_max_tokens: 77 }, {}, { max_completion_tokens: 77 }],
    [{ max_tokens_field: 'max_tokens' }, { budgets: BUDGETS }, { max_tokens: 4096 }],
    [{}, { budgets: { tokens: '1000/day' } }, { max_completion_tokens: 250 }],
    [{}, {}, {}],
  ])('with %j and the plan %j, a request with no most gets %j', async (llm, plan, added) => {
    const { post, sent } = await start({ llm, plan });
    await post('{"model":"small", "seed":12345678901234567890}');
    expect(sent().body).toEqual({ model: 'small', seed: expect.any(Number), ...added });
    expect(sent().text).toContain('12345678901234567890');
  });

  const withPart = (part) => ({
    ...HELLO,
    messages: [{ role: 'user', content: [{ type: 'text', text: 'hi' }, part] }],
  });
  test.each([
    ['an image', withPart({ type: 'image_url', image_url: { url: `data:,${'A'.repeat(20_000)}` } }), CHAT],
    ['a part with no type', withPart({ input_audio: {} }), CHAT],
    ['an image in a tool result', withPart({ type: 'tool_result', content: [{ type: 'image' }] }), CHAT],
    [
      'a type that comes twice',
      JSON.stringify(withPart({ type: 'file', x: 1 })).replace('"x":1', '"type":"text"'),
      CHAT,
    ],
    ['a tool of the provider', { ...HELLO, tools: [{ type: 'web_search' }] }, CHAT],
    ['a stored conversation', { model: 'small', previous_response_id: 'a', max_output_tokens: 16 }, '/v1/responses'],
    ['an unknown path', { model: 'small' }, '/v1/images/generations'],
  ])('of %s is a stated amount, or the request is rejected', async (_, body, path) => {
    expect((await (await start()).post(body, path)).code).toBe('cost_unknown');
    expect((await (await start({ plan: {} })).post(body, path)).status).toBe(200);
    const need = await needOf((await start({ llm: { unknown_cost: { tokens: 5000 } }, plan: TINY })).post, body, path);
    expect([need >= 5000, need < 5300]).toEqual([true, true]);
  });

  test('an unknown path with no usage is charged the stated amount', async () => {
    const { post, spent } = await start({ llm: { unknown_cost: { tokens: 50, usd: 0.04 } } });
    await post({}, '/v1/images/generations');
    expect(await spent()).toMatchObject({ tokens: 50, usd: 40_000 });
  });

  test.each(['/V1/Chat/Completions', '/v1//chat/completions/', '/v1/chat%2Fcompletions'])(
    '%s is no unknown path',
    async (path) => {
      const { post } = await start({ llm: { unknown_cost: { tokens: 0 } }, plan: TINY });
      expect((await post(HELLO, path)).code).toBe('budget_exceeded');
    },
  );

  test.each([
    ['{"model":"small","mod\\u0065l":"other"}', 'model_request_invalid'],
    ['{"model":"small","MODEL":"other"}', 'model_request_invalid'],
    ['{"model":"small","Max_Tokens":1}', 'model_request_invalid'],
    ['{"model":"small","max_tokens":-1}', 'model_request_invalid'],
    ['{"model":"small","max_tokens":"5"}', 'model_request_invalid'],
    ['{"model":"small","stream":1}', 'model_request_invalid'],
    ['{"model":["small"]}', 'model_request_invalid'],
    ['[]', 'model_request_invalid'],
    ['{"model":', 'body_not_json'],
    ['', 'body_not_json'],
    ['{"model":"unpriced"}', 'model_not_priced'],
    ['{"model":"small","service_tier":"priority"}', 'model_not_priced'],
  ])('%s gets %s, and costs nothing', async (body, code) => {
    const { post, provider, usage } = await start();
    expect([(await post(body)).json.error.code, provider.calls, (await usage()).requests]).toEqual([code, [], 0]);
  });
});

describe('odd calls', () => {
  const responding = (type, text, headers) => (_, response) =>
    response.writeHead(200, { 'content-type': type, ...headers }).end(text);
  const json = (body) => responding('application/json', JSON.stringify(body));
  const usage = { prompt_tokens: 2000, completion_tokens: 0 };
  const tiers = [
    { service: 'priority', input: 3, output: 3 },
    { service: 'flex', input: 0.5, output: 1 },
    { above: 5000, input: 7, output: 7 },
  ];
  const tiered = { prices: { small: { input: 1, output: 1, tiers } } };

  test.each([
    ['the service that served it', {}, { service_tier: 'priority', usage }, 6000],
    ['the usual price, if it was served so', { service_tier: 'priority' }, { usage, service_tier: 'default' }, 2000],
    ["no service from a client's metadata", {}, { metadata: { service_tier: 'flex' }, usage }, 2000],
    [
      'the tier of its length, before that of its service',
      { service_tier: 'priority' },
      { usage: { prompt_tokens: 6000 } },
      42_000,
    ],
  ])('a call is priced by %s', async (_, asked, response, usd) => {
    const { post, spent } = await start({ llm: tiered, upstream: json(response) });
    await post({ ...HELLO, ...asked });
    expect((await spent()).usd).toBe(usd);
  });

  test('a soft budget rejects and shortens nothing, and the report counts what had no price', async () => {
    const { post, usage, sent } = await start({ plan: { budgets: { usd: '0.000001/day soft' } } });
    const image = [{ role: 'user', content: [{ type: 'image_url' }] }];
    for (const body of [
      { model: 'unpriced' },
      { model: 'small', service_tier: 'priority' },
      { model: 'small', messages: image },
    ])
      await post(body);
    expect([sent().body.max_completion_tokens, await usage()]).toMatchObject([
      undefined,
      { requests: 3, usd: 120, unpriced_requests: 2 },
    ]);
  });

  test.each([
    ['each image', { ...HELLO, messages: [{ role: 'user', content: Array(3).fill({ type: 'image_url' }) }] }, CHAT],
    ['the reply on an unknown path', { model: 'small', max_tokens: 5000 }, '/completion'],
    ['the text on an unknown path', { model: 'small', prompt: 'X'.repeat(5000) }, '/completion'],
    ['each prompt of a completion', { model: 'small', prompt: ['a', 'b', 'c'], max_tokens: 2000 }, '/v1/completions'],
  ])('the reservation holds %s', async (_, body, path) => {
    const { post } = await start({
      llm: { unknown_cost: { tokens: 2000 } },
      plan: { budgets: { tokens: '5000/day' } },
    });
    expect((await post(body, path)).code).toBe('budget_exceeded');
  });

  test('a stored response is read for nothing, by a caller with a list of models too', async () => {
    const { send, spent } = await start({ plan: { budgets: BUDGETS, models: ['small'] }, upstream: json({ usage }) });
    expect([(await send('GET /shop/v1/responses/resp_1', { key: 'k' })).status, (await spent()).tokens]).toEqual([
      200, 0,
    ]);
  });

  test('usage at the end of a huge event is read', async () => {
    const event = { type: 'response.completed', response: { output: 'x'.repeat(3 << 20), usage: { input_tokens: 9 } } };
    const { stream, spent } = await start({
      upstream: responding('text/event-stream', `data: ${JSON.stringify(event)}\n\n`),
    });
    expect([
      (await (await stream({ model: 'small' }, '/responses')).text()).length > 3 << 20,
      (await spent()).tokens,
    ]).toEqual([true, 9]);
  });

  test('a report of no tokens is no report, and is not charged at the price of a fallback that never ran', async () => {
    const fallbacks = [{ url: 'http://127.0.0.1:1', model: 'other' }];
    const { post, usage } = await start({
      llm: { fallbacks },
      upstream: json({ usage: { prompt_tokens: 0, completion_tokens: 0 } }),
    });
    await post(HELLO);
    const { input_tokens, usd, estimated_requests } = await usage();
    expect([usd, estimated_requests]).toEqual([2 * input_tokens + 1000, 1]);
  });

  test("neither a stream's error nor a header shows the provider's key", async () => {
    const upstream = responding('text/event-stream', 'data: {"error":{"message":"sk-provider"}}\n\n', {
      'X-Debug': 'Bearer sk-provider',
    });
    const { body, headers } = await (await start({ upstream })).post({ ...HELLO, stream: true });
    expect([body, headers['x-debug']]).toEqual(['data: {"error":{"message":"[redacted]"}}\n\n', undefined]);
  });

  test('a list of further models does not get past the list of those allowed', async () => {
    const { post } = await start({ plan: { models: ['small'] } });
    expect((await post({ ...HELLO, models: ['other'] })).code).toBe('model_forbidden');
  });
});

describe('models and keys', () => {
  const llm = { aliases: { fast: 'small', smart: 'other' } };

  test('a caller uses and sees only its models, under their names or aliases', async () => {
    const { post, send, sent, provider } = await start({
      llm,
      plan: { models: ['fast', 'big*'] },
      decide: () => ({ models: ['small', 'other', 'big-1'] }),
    });
    const outcomes = [];
    for (const model of ['small', 'smart', 'big-1', 'fast']) outcomes.push((await post({ ...HELLO, model })).status);
    expect([outcomes, sent().body.model]).toEqual([[403, 403, 200, 200], 'small']);
    expect((await post('', '/v1/audio/transcriptions', { headers: {} })).code).toBe('model_forbidden');
    const get = (path) => send(`GET /shop/v1/models${path}`, { key: 'k' });
    expect((await get('')).json.data.map(({ id }) => id)).toEqual(['big-1', 'fast']);
    expect([(await get('/fast')).json.id, (await get('/other')).code]).toEqual(['fast', 'model_forbidden']);
    provider.decide = () => ({ status: 404 });
    expect((await get('')).json.data.map(({ id }) => id)).toEqual(['fast']);
  });

  test.each([
    ['openai', CHAT, { authorization: 'Bearer k' }, { authorization: 'Bearer sk-provider' }],
    ['anthropic', '/v1/messages', { 'x-api-key': 'k' }, { 'x-api-key': 'sk-provider' }],
    ['anthropic', '/v1/messages', { authorization: 'Bearer k' }, { 'x-api-key': 'sk-provider' }],
  ])("%s gets the gateway's key alone, and the client never does", async (protocol, path, own, expected) => {
    const { post, sent, provider } = await start({ protocol, decide: () => ({ status: 400 }) });
    const call = () => post(HELLO, path, { key: undefined, headers: { ...own, 'openai-project': 'theirs' } });
    expect((await call()).body).toMatch(/No, (Bearer )?\[redacted\]/);
    const { authorization, 'x-api-key': key, 'openai-project': project } = sent().headers;
    expect({ authorization, 'x-api-key': key, project }).toEqual(expected);
    provider.decide = () => ({ status: 401 });
    expect((await call()).code).toBe('provider_key_rejected');
  });

  test("the operator's own choice of a project reaches the provider", async () => {
    const { post, sent } = await start({ api: { request_headers: { set: { 'openai-project': 'ours' } } } });
    await post(HELLO);
    expect(sent().headers['openai-project']).toBe('ours');
  });
});

describe('fallbacks', () => {
  async function startWith(fallbackOf, options) {
    const second = await startProvider();
    onTestFinished(second.stop);
    return { second, ...(await start({ llm: { fallbacks: fallbackOf(second.url) }, ...options })) };
  }

  test.each([429, 500, 529])(
    'after a %d the next target gets its own key and model, at its own price',
    async (status) => {
      const fallbacks = (url) => [
        { url: 'http://127.0.0.1:1', api_key: 'sk-dead' },
        { url: `${url}/base`, api_key: 'sk-second', model: 'other' },
      ];
      const { post, second, spent } = await startWith(fallbacks, { decide: () => ({ status }) });
      expect((await post({ ...HELLO, stream: true })).body).toContain('[DONE]');
      expect(second.calls).toMatchObject([
        { url: `/base${CHAT}`, headers: { authorization: 'Bearer sk-second' }, body: { ...HELLO, model: 'other' } },
      ]);
      expect(await spent()).toMatchObject({ tokens: 15, usd: 1500 });
    },
  );

  test("a fallback with no key gets none, and the last target's error is the client's", async () => {
    const { post, second } = await startWith((url) => [{ url }], { decide: () => ({ status: 503 }) });
    second.decide = () => ({ status: 429 });
    expect([(await post(HELLO)).status, second.calls[0].headers.authorization]).toEqual([429, undefined]);
  });

  test("a client's error, and embeddings of another model, go nowhere else", async () => {
    const decide = ({ url }) => ({ status: url === CHAT ? 400 : 500 });
    const { post, second } = await startWith((url) => [{ url, model: 'other' }], { decide });
    expect([
      (await post(HELLO)).status,
      (await post({ model: 'small', input: 'a' }, '/embeddings')).status,
      second.calls,
    ]).toEqual([400, 500, []]);
  });
});

test.each([
  [{ llm: {} }, /llm: needs protocol/],
  [{ protocol: 'openai', llm: { api_key: 'Bearer sk' } }, /needs no Bearer/],
  [{ protocol: 'openai', llm: { api_key: '$KEY' } }, /a variable is/],
  [{ protocol: 'openai', llm: { unknown_cost: {} } }, /needs tokens or usd/],
  [
    { protocol: 'openai', llm: { prices: { a: { ...PRICES.small, tiers: [{ above: 1, input: 1, output: 1 }] } } } },
    /tiers\[0\]\.cached_input: is required/,
  ],
  [{ protocol: 'openai', prices: {} }, /belongs under llm/],
  [{ protocol: 'openai', llm: { aliases: { a: 'b', b: 'c' } } }, /llm\.aliases\.a: must name a model/],
  [{ protocol: 'openai', llm: { prices: { a: { input: 1e-7 } } } }, /llm\.prices\.a\.input: expected dollars/],
  [
    { protocol: 'openai', llm: { prices: PRICES, fallbacks: [{ url: 'http://a', model: 'b' }] } },
    /names b, which is not in prices/,
  ],
])('rejects %j', (fields, message) => {
  expect(() => readOwn({ kind: 'api', ...fields })).toThrow(message);
});

test("warns where the provider's key would serve anyone, or reach a mirror", () => {
  const upstream = { url: 'http://provider.test', mirror: { url: 'http://mirror.test' } };
  const { warnings } = readOwn({ kind: 'api', protocol: 'openai', llm: { api_key: 'sk' }, upstream });
  expect(warnings.map(({ path }) => path)).toEqual(expect.arrayContaining(['upstream.mirror', 'auth']));
});

test('warns of prices that are missing, or are for one token', () => {
  const llm = { aliases: { fast: 'smal' }, prices: { small: { input: 0.000003 } } };
  const { warnings } = readOwn({
    kind: 'api',
    protocol: 'openai',
    llm,
    routes: [{ match: '/a', llm: { default_max_tokens: 9 } }],
  });
  expect(warnings.map(({ path }) => path)).toEqual(['llm.aliases.fast', 'llm.prices.small', 'routes[0].llm']);
});
