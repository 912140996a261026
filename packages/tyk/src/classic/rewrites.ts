import { parsedBy } from '@conclave/core';
import { Expression } from '@conclave/definitions';
import type { Condition, FeatureConfigs, Rewrite, RewriteDestination } from '@conclave/gateway';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { endpointList, MAX_PATTERN_LENGTH, type Matching, readEndpoints } from './endpoints.ts';
import { type Fields, flag, list, section, struct } from './go-json.ts';
import { parseTemplate } from './template.ts';
import { unlessEmpty } from './tyk-api.ts';

export const MAX_TRIGGERS = 1000;
const MAX_URL_LENGTH = 8192;
const LOOP_OPTIONS = ['method', 'loop_limit', 'check_limits'];

export const patternText = z.string().max(MAX_PATTERN_LENGTH).default('');
export const expressionField = patternText.transform(parsedBy((text) => new Expression(text)));
export const optionalExpression = patternText.transform(parsedBy((text) => (text ? new Expression(text) : undefined)));

function parseDestination(text: string): RewriteDestination {
  if (/^(?!https?:|wss?:|h2c:|tyk:)[a-z][\w+.-]*:\/\//i.test(text))
    throw new Error('has a scheme that is not supported');
  const [address = '', query] = text.startsWith('tyk://') ? text.split(/\?(.*)/s) : [text];
  const pairs = query?.split('&') ?? [];
  const option = (name: string): string =>
    pairs.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1) ?? '';
  const kept = pairs.filter((pair) => !LOOP_OPTIONS.includes(pair.replace(/=.*/s, ''))).join('&');
  return {
    url: parseTemplate(kept ? `${address}?${kept}` : address, true),
    redirect: {
      method: parseTemplate(option('method'), true),
      limit: Number(option('loop_limit')) || undefined,
      checksLimits: option('check_limits') === 'true',
    },
  };
}

export const destinationField = z.string().max(MAX_URL_LENGTH).default('').transform(parsedBy(parseDestination));
const matches = z.record(z.string(), struct({ match_rx: expressionField, reverse: flag })).default({});

const optionFields = {
  header_matches: matches,
  query_val_matches: matches,
  path_part_matches: matches,
  session_meta_matches: matches,
  request_context_matches: matches,
  payload_matches: section({ match_rx: optionalExpression, reverse: flag }),
};

export const triggerModeField = z.enum(['', 'any', 'all']).default('');

const trigger = struct({
  on: triggerModeField,
  options: section(optionFields),
  rewrite_to: destinationField,
});

export const rewritesField = endpointList({
  match_pattern: expressionField,
  rewrite_to: destinationField,
  triggers: list(trigger, MAX_TRIGGERS),
});

function readConditions(options: Fields<typeof optionFields>): Condition[] {
  const read = (on: Condition['on'], map: z.output<typeof matches>): Condition[] =>
    Object.entries(map).map(([name, { match_rx, reverse }]) => ({ on, name, pattern: match_rx, reverse }));
  const { match_rx, reverse } = options.payload_matches;
  return [
    ...read('header', options.header_matches),
    ...read('query', options.query_val_matches),
    ...read('segment', options.path_part_matches),
    ...read('meta', options.session_meta_matches),
    ...read('context', options.request_context_matches),
    ...read('body', match_rx ? { payload: { match_rx, reverse } } : {}),
  ];
}

export function rewriteOf(rules: readonly Rewrite[], { tykRules }: CompatOptions): FeatureConfigs['rewrite'] {
  return unlessEmpty(rules) && { rules, stripsAfterwards: tykRules, redirectScheme: 'tyk' };
}

export function readRewrites(entries: z.output<typeof rewritesField>, matching: Matching): readonly Rewrite[] {
  return readEndpoints(entries, matching, (entry) => ({
    pattern: entry.match_pattern,

    to: entry.rewrite_to,
    triggers: entry.triggers.map(({ on, options, rewrite_to }) => ({
      needs: on || ('all' as const),
      conditions: readConditions(options),
      to: rewrite_to,
    })),
  }));
}
