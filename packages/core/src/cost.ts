// What a request costs. Money is whole millionths of a dollar everywhere but in what people read and write.

export const UNITS = ['requests', 'tokens', 'usd'] as const;

export type Unit = (typeof UNITS)[number];

/** Whole numbers. */
export type Cost = Readonly<Record<Unit, number>>;

export const NO_COST: Cost = { requests: 0, tokens: 0, usd: 0 };

/** The largest amount of any unit. A double holds the sum of several exactly. */
export const MAX_AMOUNT = 1e15;

const MILLION = 1_000_000;

export function addCosts(a: Cost, b: Cost, times = 1): Cost {
  return {
    requests: a.requests + times * b.requests,
    tokens: a.tokens + times * b.tokens,
    usd: a.usd + times * b.usd,
  };
}

/** Reads the digits, so nothing is rounded. Undefined for what is no amount, such as a fraction of a token. */
export function parseAmount(unit: Unit, written: string | number): number | undefined {
  const [, whole, fraction = ''] = /^(\d(?:_?\d){0,15})(?:\.(\d{1,20}))?$/.exec(String(written).trim()) ?? [];
  const places = unit === 'usd' ? 6 : 0;
  if (whole === undefined || /[^0]/.test(fraction.slice(places))) return undefined;
  const amount = Number(whole.replaceAll('_', '') + fraction.padEnd(places, '0').slice(0, places));
  return amount <= MAX_AMOUNT ? amount : undefined;
}

/** For what another program has worked out, perhaps in floats. It is rounded up, once a float's error is taken off. */
export function reportedAmount(unit: Unit, text: string): number | undefined {
  if (!/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) || text.length > 64) return undefined;
  const amount = Math.ceil(Number((Number(text) * (unit === 'usd' ? MILLION : 1)).toPrecision(15)));
  return amount <= MAX_AMOUNT ? amount : undefined;
}

/** In dollars, for money. Up to `MAX_AMOUNT`, the result prints as exactly the digits of the amount. */
export function shownAmount(unit: Unit, amount: number): number {
  return unit === 'usd' ? amount / MILLION : amount;
}

/** What a call of a model used. It holds nothing of the prompt or the reply. */
export interface ModelUsage {
  readonly model: string;
  /** The whole prompt, with its cached tokens. */
  readonly inputTokens: number;
  readonly cachedTokens: number;
  readonly outputTokens: number;
  /** From the request's arrival. Only for a stream. */
  readonly firstTokenMs: number | undefined;
}

/** What a request has cost in the end. */
export interface FinalCost extends Cost {
  readonly usage?: ModelUsage | undefined;
  /** The upstream did not report the cost. */
  readonly isEstimated?: boolean | undefined;
  /** The API has prices, and none for this very call. */
  readonly isUnpriced?: boolean | undefined;
}
