// The configs that Tyk's readers have built, as our format writes them.
import type { AddressRange, JsonObject } from '@conclave/core';
import { writeSpan } from '@conclave/definitions';
import {
  type Condition,
  type ConfigOf,
  type HeaderEdits,
  matchedName,
  type Rewrite,
  type RewriteDestination,
  UPSTREAM_EVENTS,
} from '@conclave/gateway';
import { codesOfEvent } from '../classic/event-payloads.ts';
import { given, isEmpty, type Notes } from './notes.ts';
import { isStandIn, type TemplateScope, writeTemplate } from './texts.ts';

const OF_UPSTREAMS = new Map<string, readonly string[]>([
  ...Object.entries(UPSTREAM_EVENTS).map(([type, [name]]) => [type, [name]] as const),
  ['BreakerTriggered', [UPSTREAM_EVENTS.BreakerTripped[0], UPSTREAM_EVENTS.BreakerReset[0]]],
]);

export function writeIpFilter({ allow, block }: ConfigOf<'ip_filter'>): JsonObject {
  const textOf = ([address, bits]: AddressRange): string =>
    bits === address.toByteArray().length * 8 ? `${address}` : `${address}/${bits}`;
  return given({
    allow: allow.length > 0 ? allow.map(textOf) : undefined,
    block: block.length > 0 ? block.map(textOf) : undefined,
  });
}

export function writeCors({ policy, passesOptions }: ConfigOf<'cors'>): JsonObject {
  const { maxAgeSeconds = 0 } = policy ?? {};
  return given({
    ...(policy && {
      origins: policy.origins,
      methods: policy.methods,
      headers: policy.headers.includes('*') ? undefined : policy.headers,
      expose_headers: policy.exposedHeaders.length > 0 ? policy.exposedHeaders : undefined,
      // A lone `*` has never been given credentials.
      credentials: (policy.credentials && policy.origins.some((origin) => origin !== '*')) || undefined,
      max_age: maxAgeSeconds === 0 ? undefined : writeSpan(Math.max(0, maxAgeSeconds) * 1000),
    }),
    pass_options: passesOptions || undefined,
  });
}

export function writeExpiry({ at, ends, header }: ConfigOf<'expiry'>, notes: Notes): JsonObject {
  notes.differs(`the date in ${header} ends in GMT, not in UTC`);
  return given({
    at: new Date(at).toISOString().replace(/(:00)?\.000Z$/, 'Z'),
    announce_only: ends ? undefined : true,
    header,
  });
}

export function writeEvents({ handlers }: ConfigOf<'events'>, notes: Notes): JsonObject[] | undefined {
  const list = [...handlers].flatMap(([event, some]) => {
    const on = OF_UPSTREAMS.get(event) ?? codesOfEvent(event);
    return (on.length ? some : []).map((handler) => {
      if (handler.kind === 'log') return { on };
      notes.differs("a webhook gets our event, named by its error code, and not Tyk's body");
      const { url, method, headers, cooldownMs } = handler;
      return given({
        on,
        webhook: url,
        method: method === 'POST' ? undefined : method,
        headers,
        cooldown: cooldownMs > 0 ? writeSpan(cooldownMs) : undefined,
      });
    });
  });
  return list.length > 0 ? list : undefined;
}

/** One edit that does what these do in turn. */
export function writeHeaders(all: readonly (HeaderEdits | undefined)[], scope: TemplateScope): JsonObject | undefined {
  const [set, remove] = [new Map<string, [string, string]>(), new Set<string>()];
  for (const edits of all) {
    for (const name of edits?.remove ?? []) {
      set.delete(name);
      remove.add(name);
    }
    for (const [name, template] of edits?.set ?? []) {
      set.set(name.toLowerCase(), [name, writeTemplate(template, scope)]);
      remove.delete(name.toLowerCase());
    }
  }
  const fields = given({
    set: set.size > 0 ? Object.fromEntries(set.values()) : undefined,
    remove: remove.size > 0 ? [...remove] : undefined,
  });
  return isEmpty(fields) ? undefined : fields;
}

/** Tyk's names for the first match of each condition and for its groups, with ours. */
function matchedBy({ triggers }: Rewrite): Map<string, string> {
  const names = new Map<string, string>();
  for (const [number, { conditions }] of triggers.entries()) {
    for (const condition of conditions.filter(({ on }) => on !== 'context')) {
      const { on, name, pattern } = condition;
      const ours = `when.${number}.${on === 'segment' || on === 'body' ? on : on === 'header' ? name.toLowerCase() : name}`;
      const stem = matchedName(number, condition) + (on === 'meta' ? '' : '-0');
      if (on === 'body') names.set(matchedName(number, condition), ours);
      names.set(stem, ours);
      for (let group = 0; group < pattern.groupCount; group++) names.set(`${stem}-${group}`, `${ours}.${group + 1}`);
    }
  }
  return names;
}

function writeCondition({ on, name, pattern, reverse }: Condition, scope: TemplateScope): JsonObject {
  const subjects = {
    header: { header: name },
    query: { query: name },
    meta: { metadata: name },
    segment: { segment: true },
    body: { body: true },
  };
  const subject = on === 'context' ? { variable: writeTemplate([{ source: 'context', name }], scope) } : subjects[on];
  return given({ ...subject, matches: pattern.source, not: reverse || undefined });
}

function writeDestination({ url, redirect }: RewriteDestination, scope: TemplateScope): JsonObject {
  const text = writeTemplate(url, scope).replace(/^tyk:\/\//, 'api://');
  const isRooted = /^(\/|\w+:\/\/)/.test(text) || isStandIn(text) || typeof url[0] === 'object';
  const isUsual = redirect.checksLimits !== /^api:\/\/self(\/|\?|$)/.test(text);
  const options = given({
    method: writeTemplate(redirect.method, scope) || undefined,
    limit: redirect.limit,
    charge: isUsual ? undefined : redirect.checksLimits,
  });
  return given({
    to: isRooted && text ? text : `/${text}`,
    redirect: text.startsWith('api://') && !isEmpty(options) ? options : undefined,
  });
}

export function writeRewrite(
  rule: Rewrite,
  { stripsAfterwards }: ConfigOf<'rewrite'>,
  outer: TemplateScope,
): JsonObject {
  const scope = { ...outer, groups: rule.pattern?.groupCount, matched: matchedBy(rule) };
  const when = rule.triggers.map(({ needs, conditions, to }) => ({
    // With no condition, `all` always holds and `any` never does.
    [needs]:
      conditions.length > 0
        ? conditions.map((each) => writeCondition(each, scope))
        : [given({ segment: true, matches: '', not: needs === 'any' || undefined })],
    ...writeDestination(to, scope),
  }));
  return given({
    pattern: rule.pattern?.source,
    ...writeDestination(rule.to, scope),
    with_query: true,
    full_path: stripsAfterwards || undefined,
    when: when.length > 0 ? when : undefined,
  });
}
