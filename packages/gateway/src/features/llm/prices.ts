import { MAX_AMOUNT } from '@conclave/core';

/** In millionths of a dollar for a million tokens. */
export interface Rates {
  readonly input: number;
  readonly output?: number | undefined;
  readonly cached_input?: number | undefined;
  readonly cache_write?: number | undefined;
  readonly cache_write_1h?: number | undefined;
}

export interface Tier extends Rates {
  readonly above?: number | undefined;
  readonly service?: string | undefined;
}

export interface Price extends Rates {
  readonly tiers: readonly Tier[];
}

export interface Tokens {
  /** The whole prompt. The next three are parts of it. */
  readonly input: number;
  readonly cached?: number;
  readonly written?: number;
  readonly writtenForHour?: number;
  readonly output: number;
}

const MILLION = 1_000_000n;
/** Providers charge more for these, so the base price must not stand in for theirs. */
const DEARER_SERVICES = ['priority', 'scale', 'fast'];

/** The model's own price, or else that of the longest start of its name. */
export function priceOf(prices: ReadonlyMap<string, Price>, model: string): Price | undefined {
  let price = prices.get(model);
  for (let end = model.length; !price && end >= 0; end--) price = prices.get(`${model.slice(0, end)}*`);
  return price;
}

/** Whether the table has the price of this very call. Where it has not, the base price is all that can be charged. */
export function isPriced(price: Price | undefined, service: string | undefined, hasReply: boolean): boolean {
  if (!price || (hasReply && price.output === undefined)) return false;
  return !DEARER_SERVICES.includes(service ?? '') || price.tiers.some((tier) => tier.service === service);
}

/** The tiers that can apply under a service. The one for the longest prompts is first, and then the service's own. */
export function tiersOf(price: Price | undefined, service: string | undefined): Tier[] {
  if (!price) return [];
  const own = price.tiers.filter((tier) => service !== undefined && tier.service === service);
  const all: Tier[] = [...own, ...price.tiers.filter((tier) => tier.service === undefined), price];
  return all.sort((a, b) => (b.above ?? 0) - (a.above ?? 0));
}

/** Rounded up to a millionth of a dollar. */
function sumOf(...parts: (readonly [tokens: number, rate: number])[]): number {
  const sum = parts.reduce((total, [tokens, rate]) => total + BigInt(tokens) * BigInt(rate), 0n);
  return Math.min(MAX_AMOUNT, Number((sum + MILLION - 1n) / MILLION));
}

export function costOf(tiers: readonly Tier[], tokens: Tokens): number {
  const { input, cached = 0, written = 0, writtenForHour = 0, output } = tokens;
  const tier = tiers.find(({ above = -1 }) => input > above);
  if (!tier) return 0;
  const { cached_input = tier.input, cache_write = tier.input, cache_write_1h = cache_write } = tier;
  return sumOf(
    [Math.max(0, input - cached - written - writtenForHour), tier.input],
    [cached, cached_input],
    [written, cache_write],
    [writtenForHour, cache_write_1h],
    [output, tier.output ?? 0],
  );
}

/**
 * The most that a request can cost. Its prompt is priced at the dearest tier that `longest` tokens could reach, and as
 * if all of it were written to a cache, where it may be.
 */
export function mostCostOf(
  tiers: readonly Tier[],
  { input, output }: Tokens,
  longest: number,
  mayWrite: boolean,
): number {
  const costs = tiers
    .filter(({ above = -1 }) => longest > above)
    .map((tier) => {
      const rates = [tier.input, tier.cached_input, ...(mayWrite ? [tier.cache_write, tier.cache_write_1h] : [])];
      return sumOf([input, Math.max(...rates.map((rate = 0) => rate))], [output, tier.output ?? 0]);
    });
  return Math.max(0, ...costs);
}
