// Where several policies speak about one limit, the most generous wins.
import { type EndpointRate, isLimiting, type Quota, type Rate, UNLIMITED } from '@conclave/definitions';

function isFaster(a: Rate, b: Rate): boolean {
  const [speedOfA, speedOfB] = [a.max / a.periodMs, b.max / b.periodMs];
  if (speedOfA !== speedOfB) return speedOfA > speedOfB;
  // Of two that are otherwise equal, the one that refills lets more through.
  return a.max === b.max ? Boolean(b.fixed) && !a.fixed : a.max > b.max;
}

export function fastest(rates: readonly (Rate | undefined)[]): Rate | undefined {
  return rates.reduce((best, rate) => (rate && (!best || isFaster(rate, best)) ? rate : best), undefined);
}

/** The largest size and the longest period, even from different quotas, as policies written for Tyk expect. */
export function largest(quotas: readonly (Quota | undefined)[]): Quota | undefined {
  const set = quotas.filter((quota) => quota !== undefined);
  if (set.length < 2) return set[0];
  if (!set.every(isLimiting)) return UNLIMITED;
  return { max: Math.max(...set.map(({ max }) => max)), periodMs: Math.max(...set.map(({ periodMs }) => periodMs)) };
}

export function endpointName({ method, path }: EndpointRate): string {
  return `${method} ${path.text}`;
}

export function fastestByEndpoint(endpoints: readonly EndpointRate[]): EndpointRate[] {
  const byName = new Map<string, EndpointRate>();
  for (const endpoint of endpoints) {
    const name = endpointName(endpoint);
    byName.set(name, { ...endpoint, rate: fastest([byName.get(name)?.rate, endpoint.rate]) });
  }
  return [...byName.values()];
}
