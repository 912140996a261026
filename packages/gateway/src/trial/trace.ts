import { type DebugStep, type DebugTrace, type ErrorCode, type Exchange, errorCatalogue } from '@conclave/core';
import { Call } from '../call.ts';
import { labelOf } from './labels.ts';
import { ruleBehind } from './rules.ts';

/** Reads off an exchange that has ended where its call stopped. `code` is why it was refused. */
export function traceOf({ attribution: call }: Exchange, code: ErrorCode | null): DebugTrace {
  const message = code && errorCatalogue[code].message;
  const ending = code ? 'refused' : 'answered';
  if (!(call instanceof Call))
    return { api: null, key: null, steps: [{ stage: 'routing', outcome: ending }], rule: message };

  const { stages, at } = call.progress;
  const labels = stages.map(labelOf);
  const outcomeAt = (place: number): DebugStep['outcome'] =>
    place === at ? ending : place < at ? 'passed' : 'not_reached';
  const steps = labels.flatMap((label, place) => (label ? [{ stage: label.name, outcome: outcomeAt(place) }] : []));
  const api = labels[at]?.api ?? call.called.api;
  return {
    api: api.id,
    // The id of a Tyk key may be the key itself.
    key: call.grant?.holder ? call.grant.id : null,
    steps: [{ stage: 'routing', outcome: outcomeAt(-1) }, ...steps],
    rule: code && (ruleBehind(code, api, call) ?? message),
  };
}
