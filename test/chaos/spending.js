import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { using } from '../support/cluster.js';
import { startLoad } from '../support/http.js';
import { startProvider } from '../support/provider.js';

const PAUSE_MS = 20;
/** How long the provider takes, so that calls on different nodes overlap. */
const WORK_MS = 40;
/** A client that leaves gives up after this. */
const PATIENCE_MS = 60;
/** Its provider outlasts the time in which the gateway takes that client for one that has only half-closed. */
const SLOW_WORK_MS = 1000;
const MESSAGES = [{ role: 'user', content: 'Say a few words, as many as you like.' }];
const MAX_TOKENS = 40;
/** In dollars for a million tokens, which is millionths for each. */
const PRICE = { input: 1, output: 4 };

/**
 * The limits of each round's tenants, with money in millionths. The first budget runs out early in a fault and the
 * second late. The third outlasts it, so that calls are charged throughout.
 */
const TERMS = {
  own: { unit: 'tokens', max: 4000 },
  pooled: { unit: 'usd', max: 20_000 },
  narrow: { unit: 'tokens', max: 1e9, maxInFlight: 2 },
};

const budgetsOf = ({ unit, max }) => [{ unit, max: unit === 'usd' ? max / 1e6 : max, period_seconds: 86_400 }];

const costOf = ({ input, output }) => ({
  requests: 1,
  tokens: input + output,
  usd: input * PRICE.input + output * PRICE.output,
});

/**
 * Calls of a model on every node, under hard budgets. Each is recorded with the `most` that it may reserve and, if it
 * reached the provider, with what it `used` there and when.
 */
export class Spending {
  calls = [];
  /** One tenant each, with its limits and two keys. */
  accounts = [];
  #current = {};
  #agent = new Agent({ keepAlive: true });

  constructor(deployment) {
    this.deployment = deployment;
  }

  async start() {
    const { cluster, nodes } = this.deployment;
    const provider = cluster.own(await startProvider(({ headers }) => this.#serve(this.calls[headers['x-call']])));
    // With these the reservation follows from the size of the messages alone.
    const llm = { prompt_estimate: 'bytes', extra_prompt_tokens: 0, prices: { small: PRICE } };
    const api = { kind: 'api', id: 'ai', shared: true, path: '/ai', protocol: 'openai', upstream: provider.url, llm };
    const budgets = { usd: `${TERMS.pooled.max / 1e6}/day` };
    const plan = { kind: 'plan', id: 'pooled', shared: true, pooled: true, apis: ['ai'], budgets };
    await nodes[0].must('POST /tyk/v1/apply', { apis: [api], policies: [plan] });
    await nodes[0].must('GET /tyk/reload?block=true');
    await this.renewAccounts();
    this.load = startLoad((loop) => this.#callEach(nodes[loop], loop), nodes.length);
  }

  async renewAccounts() {
    const fresh = await Promise.all(Object.keys(TERMS).map((kind) => this.#open(kind)));
    this.accounts.push(...fresh);
    this.#current = Object.fromEntries(fresh.map((account) => [account.kind, account]));
  }

  async stop() {
    await this.load?.stop();
    this.#agent.destroy();
  }

  async #open(kind) {
    const [node] = this.deployment.nodes;
    const terms = TERMS[kind];
    const tenant = `${kind}-${this.accounts.length}`;
    const limits =
      kind === 'pooled' ? { plan: 'pooled' } : { budgets: budgetsOf(terms), max_in_flight: terms.maxInFlight };
    await node.must('POST /tyk/v1/tenants', { id: tenant, ...limits });
    const make = async (name) => (await node.must('POST /tyk/v1/keys', { tenant, name, apis: ['ai'] })).key;
    return { ...terms, kind, tenant, keys: [await make('first'), await make('second')] };
  }

  async #callEach(node, loop) {
    for (const kind of Object.keys(TERMS)) {
      const { tenant, keys, maxInFlight } = this.#current[kind];
      const number = this.calls.length;
      // The provider learns late that a client has left, and would count it as in flight meanwhile.
      const leaves = number % 7 === 0 && !maxInFlight;
      const stream = number % 2 === 0;
      const body = JSON.stringify({ model: 'small', messages: MESSAGES, max_tokens: MAX_TOKENS, stream });
      // Calls use nearly all that they reserve, or what they leave over would hide an overspent budget.
      const tokens = { input: JSON.stringify(MESSAGES).length, output: MAX_TOKENS - (leaves ? 0 : number % 11) };
      const call = { kind: 'model', tenant, leaves, stream, tokens, most: costOf({ ...tokens, output: MAX_TOKENS }) };
      this.calls.push(call);
      const headers = { ...using(keys[loop % 2]).headers, 'content-type': 'application/json', 'x-call': number };
      const options = { headers, body, ...(leaves ? { timeout: PATIENCE_MS } : { agent: this.#agent }) };
      const { json, ...operation } = await this.deployment.observe(node, () =>
        node.send('POST /ai/v1/chat/completions', options),
      );
      Object.assign(call, operation, { error: json?.error?.code });
      await sleep(PAUSE_MS);
    }
    return {};
  }

  /** The provider takes its time before a whole reply, or in the middle of a stream. */
  async #serve(call) {
    Object.assign(call, { used: costOf(call.tokens), arrivedAt: performance.now() });
    const work = async () => {
      await sleep(call.leaves ? SLOW_WORK_MS : WORK_MS);
      call.workedUntil = performance.now();
    };
    if (!call.stream) await work();
    return { ...call.tokens, piece: async (at) => (at === 1 && (await work())) || 'word ' };
  }
}
