import { type DebugStep, type DebugTrace, type ErrorCode, type Exchange, errorCatalogue } from '@conclave/core';
import { Runner } from './runner.ts';

/** Reads from an exchange that has ended where its runner stopped, so that other requests pay nothing for tracing. */
export function traceOf({ attribution: runner }: Exchange, code: ErrorCode | null): DebugTrace {
  const message = code && errorCatalogue[code].message;
  const ending = code ? 'refused' : 'answered';
  if (!(runner instanceof Runner))
    return { api: null, key: null, steps: [{ stage: 'routing', outcome: ending }], plugins: [], rule: message };
  const { context, progress, spans = [] } = runner;
  const { pipeline, at } = progress;
  const outcomeAt = (index: number): DebugStep['outcome'] =>
    index === at ? ending : index < at ? 'passed' : 'not_reached';
  const steps = pipeline.steps.flatMap(({ name }, index) => (name ? [{ stage: name, outcome: outcomeAt(index) }] : []));
  const { grant } = context.caller;
  return {
    api: pipeline.api.id,
    // The id of a key that is not native may be the key itself.
    key: grant?.keyOwner ? grant.id : null,
    steps: [{ stage: 'routing', outcome: outcomeAt(-1) }, ...steps],
    plugins: spans.map(({ plugin, hook, ms, result, error = null }) => ({
      ...{ name: plugin, hook, result, error },
      duration_ms: Math.round(ms * 1000) / 1000,
    })),
    rule: runner.ending(code ?? undefined).rule ?? message,
  };
}
