// The rules of operations, each kind as one list with the most specific operation first.

import { ConclaveError, mapSteps, type Steps } from '@conclave/core';
import type { Endpoint } from '@conclave/definitions';
import type { Condition, Rewrite } from '@conclave/gateway';
import { z } from 'zod';
import { cachedStatusesField } from '../../classic/cache.ts';
import { MAX_ENDPOINTS, type Matching, pathField, readEndpoint } from '../../classic/endpoints.ts';
import { list } from '../../classic/go-json.ts';
import { endpointRateOf } from '../../classic/limits.ts';
import { forBlocking } from '../../classic/lists.ts';
import { samplesField, secondsField, shareField, timeoutField, timeoutOf } from '../../classic/resilience.ts';
import {
  destinationField,
  expressionField,
  MAX_TRIGGERS,
  optionalExpression,
  triggerModeField,
} from '../../classic/rewrites.ts';
import { toMethodField } from '../../classic/rules.ts';
import type { OperationRules } from '../extension.ts';
import { operationsWith, type RuledOperation } from '../parse.ts';
import { fieldName, parseField, readHeaderEdits } from './field.ts';

type RewriteFields = OperationRules['urlRewrite'];

/** In the order in which Tyk tries them, which decides the variables that a trigger sets. */
const CONDITION_PLACES = {
  header: 'header',
  query: 'query',
  path: 'segment',
  sessionMetadata: 'meta',
  requestContext: 'context',
  requestBody: 'body',
} as const;

function readConditions(path: string, rules: RewriteFields['triggers'][number]['rules']): Condition[] {
  return Object.entries(CONDITION_PLACES).flatMap(([place, on]) => {
    // Of two rules for one name, the last counts.
    const byName = Object.fromEntries(
      rules.filter((rule) => rule.in === place).map((rule) => [on === 'body' ? 'payload' : rule.name, rule]),
    );
    return Object.entries(byName)
      .filter(([, { pattern }]) => pattern || on !== 'body')
      .map(([name, { pattern, negate }]) => ({
        on,
        name,
        pattern: parseField(path, expressionField, pattern),
        reverse: negate,
      }));
  });
}

function readRewrite({ pattern, rewriteTo, triggers }: RewriteFields, path: string): Omit<Rewrite, keyof Endpoint> {
  parseField(`${path}.triggers`, list(z.unknown(), MAX_TRIGGERS), triggers);
  return {
    pattern: parseField(path, expressionField, pattern),
    to: parseField(path, destinationField, rewriteTo),
    triggers: triggers.map((trigger) => ({
      needs: parseField(path, triggerModeField, trigger.condition) || 'all',
      conditions: readConditions(path, trigger.rules),
      to: parseField(path, destinationField, trigger.rewriteTo),
    })),
  };
}

export function* readOperationRules(operations: readonly RuledOperation[], matching: Matching) {
  function* listOf<Name extends keyof OperationRules, Rule extends object>(
    name: Name,
    read: (fields: OperationRules[Name], path: string, operation: RuledOperation) => Rule | undefined,
    how = matching,
  ): Steps<(Endpoint & Rule)[]> {
    const rules = yield* mapSteps(operationsWith(operations, name), (operation, at) => {
      const path = `middleware.operations.${operation.id}.${name}`;
      if (at === MAX_ENDPOINTS)
        throw new ConclaveError(
          'invalid_definition',
          `${fieldName(path)}: at most ${MAX_ENDPOINTS} operations may have this rule`,
        );
      const entry = {
        path: parseField(path, pathField, operation.pattern),
        method: operation.method,
        ignore_case: false,
      };
      const rule = read((operation.rules as OperationRules)[name], path, operation);
      return rule && { ...readEndpoint(entry, how), ...rule };
    });
    return rules.filter((rule) => rule !== undefined);
  }

  return {
    internal: yield* listOf('internal', () => ({}), forBlocking(matching)),
    untracked: yield* listOf('doNotTrackEndpoint', () => ({})),
    sizeLimits: yield* listOf('requestSizeLimit', ({ value }) => ({ maxBytes: Math.max(0, value) })),
    rates: yield* listOf('rateLimit', ({ rate, per }) => endpointRateOf({ rate, per: per / 1000 })),
    methods: yield* listOf('transformRequestMethod', ({ toMethod }, path) => ({
      toMethod: parseField(path, toMethodField, toMethod),
    })),
    requestHeaders: yield* listOf('transformRequestHeaders', (fields, path) => readHeaderEdits(path, fields)),
    responseHeaders: yield* listOf('transformResponseHeaders', (fields, path) => readHeaderEdits(path, fields)),
    rewrites: yield* listOf('urlRewrite', readRewrite),
    cached: yield* listOf('cache', ({ timeout, cacheResponseCodes, cacheByRegex }, path) => ({
      ttlMs: timeout * 1000,
      statuses: parseField(path, cachedStatusesField, cacheResponseCodes),
      bodyPattern: parseField(path, optionalExpression, cacheByRegex),
    })),
    timeouts: yield* listOf('enforceTimeout', ({ duration, value }, path) =>
      timeoutOf(parseField(path, timeoutField, duration), parseField(path, secondsField, value)),
    ),
    breakers: yield* listOf('circuitBreaker', (fields, path, { method, pattern }) => ({
      name: `${method} ${pattern}`,
      threshold: parseField(path, shareField, fields.threshold),
      samples: parseField(path, samplesField, fields.sampleSize),
      openMs: parseField(path, secondsField, fields.coolDownPeriod) * 1000,
      probes: fields.halfOpenStateEnabled,
    })),
  };
}
