// Whether a request meets the conditions of a route, other than its path.
import { hash } from 'node:crypto';
import type { Exchange } from '@conclave/core';
import { type ApiRoute, Expression, type Share, type ValueCondition } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import { allValues, COOKIES, QUERY } from '../http/pairs.ts';
import { textOf, valuesIn } from '../http/text.ts';

function valuesOf({ on, name }: Pick<ValueCondition, 'on' | 'name'>, exchange: Exchange): string[] {
  if (on === 'header') return valuesIn(exchange.rawHeaders(), name);
  if (on === 'query') return allValues(exchange.query, name, QUERY);
  return allValues(textOf(exchange.header('cookie') ?? ''), name, COOKIES);
}

/** Upstreams differ in which of several values they take. So a route that opens needs all to fit, and others any. */
function holds(condition: ValueCondition, exchange: Exchange, needsAll: boolean): boolean {
  const { test } = condition;
  const values = valuesOf(condition, exchange);
  if ('isPresent' in test) return values.length > 0 === test.isPresent;
  const fits = (value: string): boolean => (test instanceof Expression ? test.test(value) : test.includes(value));
  return needsAll ? values.length > 0 && values.every(fits) : values.some(fits);
}

export function isHostOf(pattern: string, host: string): boolean {
  const name = host.replace(/\.?(:\d*)?$/, pattern.includes(':') ? '$1' : '');
  return pattern.startsWith('*.') ? name.endsWith(pattern.slice(1)) : name === pattern;
}

export function fitsRequest({ methods, hosts, values, effect }: ApiRoute, method: string, exchange: Exchange): boolean {
  if (methods && !methods.includes(method)) return false;
  if (hosts && !hosts.some((pattern) => isHostOf(pattern, exchange.host.toLowerCase()))) return false;
  for (const condition of values) if (!holds(condition, exchange, effect === 'opens')) return false;
  return true;
}

/** Each caller has a fixed number from 0 to 100, so a share that grows keeps those that it had. */
function isInShare({ percent, by, salt }: Share, exchange: Exchange, grant: Grant | undefined): boolean {
  const value = 'name' in by ? valuesOf(by, exchange)[0] : by.on === 'key' ? grant?.id : undefined;
  const digest = hash('sha256', `${salt}\n${value || exchange.clientAddress}`, 'buffer');
  return (digest.readUInt32BE() / 2 ** 32) * 100 < percent;
}

export function fitsCaller({ tenants, plans, share }: ApiRoute, exchange: Exchange, grant: Grant | undefined): boolean {
  if (tenants && !(grant && tenants.includes(grant.orgId))) return false;
  if (plans && !grant?.policyIds.some((id) => plans.includes(id))) return false;
  return !share || isInShare(share, exchange, grant);
}
