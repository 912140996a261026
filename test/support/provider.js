// A provider of models, which speaks OpenAI's and Anthropic's protocols and adds up the usage that it reports.
import { once } from 'node:events';
import http from 'node:http';

const WORD = 'word ';

function usageOf(api, { input, cached, written, output }) {
  if (api === 'messages') {
    const cache = { cache_read_input_tokens: cached, cache_creation_input_tokens: written };
    return { input_tokens: input - cached - written, ...cache, output_tokens: output };
  }
  const [total_tokens, details] = [input + output, { cached_tokens: cached }];
  if (api === 'responses')
    return { input_tokens: input, input_tokens_details: details, output_tokens: output, total_tokens };
  if (api === 'embeddings') return { prompt_tokens: input, total_tokens };
  return { prompt_tokens: input, prompt_tokens_details: details, completion_tokens: output, total_tokens };
}

function wholeOf(api, model, text, usage) {
  const message = { role: 'assistant', content: text };
  const content = [{ type: api === 'messages' ? 'text' : 'output_text', text }];
  const own = {
    completions: { object: 'chat.completion', choices: [{ index: 0, message, finish_reason: 'stop' }] },
    responses: { object: 'response', status: 'completed', output: [{ type: 'message', role: 'assistant', content }] },
    embeddings: { object: 'list', data: [{ index: 0, embedding: Buffer.alloc(8).toString('base64') }] },
    messages: { type: 'message', role: 'assistant', content, stop_reason: 'end_turn' },
  };
  return { id: 'reply', model, ...own[api], usage };
}

const data = (value) => `data: ${JSON.stringify(value)}\n\n`;
const named = (type, value) => `event: ${type}\n${data({ type, ...value })}`;

/** The events before the reply's text, one for a piece of it, and those after it. */
function eventsOf(api, { model, stream_options }, usage, whole) {
  if (api === 'responses') {
    return [
      [named('response.created', { response: { ...whole, status: 'in_progress', output: [], usage: null } })],
      (delta) => named('response.output_text.delta', { delta }),
      [named('response.completed', { response: whole })],
    ];
  }
  if (api === 'messages') {
    const message = { ...whole, content: [], stop_reason: null, usage: { ...usage, output_tokens: 1 } };
    const last = {
      delta: { stop_reason: 'end_turn' },
      usage: { input_tokens: null, output_tokens: usage.output_tokens },
    };
    return [
      [
        named('message_start', { message }),
        named('content_block_start', { index: 0, content_block: { type: 'text', text: '' } }),
      ],
      (text) => named('content_block_delta', { index: 0, delta: { type: 'text_delta', text } }),
      [named('content_block_stop', { index: 0 }), named('message_delta', last), named('message_stop')],
    ];
  }
  const asked = stream_options?.include_usage;
  const chunk = (choices, usage = null) =>
    data({ id: 'reply', object: 'chat.completion.chunk', model, choices, ...(asked && { usage }) });
  const choice = (delta, finish_reason = null) => chunk([{ index: 0, delta, finish_reason }]);
  return [
    [choice({ role: 'assistant', content: '' })],
    (content) => choice({ content }),
    [choice({}, 'stop'), ...(asked ? [chunk([], usage)] : []), 'data: [DONE]\n\n'],
  ];
}

/**
 * `decide(call)` may wait, and may give `input`, `cached`, `written` and `output` tokens, a `status` to fail with,
 * `silent` for no usage, and `piece(at)`, which may wait and gives the text of each token of a stream.
 */
export function providerOf(decide = () => ({})) {
  const provider = { calls: [], reported: { input: 0, cached: 0, output: 0, requests: 0 }, decide, handle };

  async function handle(request, response) {
    const text = Buffer.concat(await request.toArray().catch(() => [])).toString();
    const { url, headers } = request;
    const call = { url, headers, text, body: text.startsWith('{') ? JSON.parse(text) : {}, hasLeft: false };
    response.on('close', () => (call.hasLeft = !response.writableFinished));
    provider.calls.push(call);
    const json = (status, value) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
    const { body } = call;
    const { status, silent, piece = () => WORD, models = [], ...counts } = (await provider.decide(call)) ?? {};
    if (status) return json(status, { error: { message: `No, ${headers.authorization ?? headers['x-api-key']}` } });
    const api = new URL(url, 'http://provider').pathname.split('/').at(-1);
    if (api === 'models') return json(200, { object: 'list', data: models.map((id) => ({ id, object: 'model' })) });
    if (!['completions', 'responses', 'embeddings', 'messages'].includes(api)) return json(200, { other: true });

    const most = body.max_completion_tokens ?? body.max_tokens ?? body.max_output_tokens ?? Infinity;
    const tokens = {
      input: 10,
      cached: 0,
      written: 0,
      output: api === 'embeddings' ? 0 : Math.min(5, most),
      ...counts,
    };
    const usage = silent ? undefined : usageOf(api, tokens);
    const whole = wholeOf(api, body.model, WORD.repeat(Math.min(tokens.output, 1000)), usage);
    if (body.stream) {
      const [before, eventOf, after] = eventsOf(api, silent ? { model: body.model } : body, usage ?? {}, whole);
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(before.join(''));
      for (let at = 0; at < tokens.output && !call.hasLeft; at++) response.write(eventOf(await piece(at)));
      if (call.hasLeft) return;
      response.end(after.join(''));
    } else json(200, whole);
    for (const kind of ['input', 'cached', 'output']) provider.reported[kind] += tokens[kind];
    provider.reported.requests++;
  }

  return provider;
}

export async function startProvider(decide) {
  const provider = providerOf(decide);
  const server = http.createServer(provider.handle);
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 2048 }), 'listening');
  const stop = () => server.close().closeAllConnections();
  return Object.assign(provider, { url: `http://127.0.0.1:${server.address().port}`, stop });
}
