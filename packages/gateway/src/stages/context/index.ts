import { inSharedSlices } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import { heldBody } from '../../body.ts';
import type { Call, Stage } from '../../call.ts';
import { RequestContext } from '../../variables/context.ts';
import { type FormField, fieldsIn } from '../../variables/form.ts';

const FORM = /^application\/x-www-form-urlencoded\s*(;|$)/i;

const NO_FORM: readonly FormField[] = [];

async function formOf(call: Call): Promise<FormField[]> {
  return inSharedSlices(fieldsIn(await heldBody(call)));
}

function remember(call: Call, form: readonly FormField[]): boolean {
  const { exchange, paths } = call;
  call.context ??= new RequestContext();
  call.context.arrived = {
    requestId: exchange.requestId,
    path: paths.sent.whole,
    form,
    query: exchange.query,
    host: exchange.host,
    clientAddress: exchange.clientAddress,
    lines: [...exchange.rawHeaders()],
  };
  return true;
}

/** Keeps the request as it arrived, for the context variables that later stages fill in. */
export function context({ contextVariables }: Api): Stage | undefined {
  if (contextVariables.length === 0) return undefined;
  const readsForm = contextVariables.some((name) => name.startsWith('request_data'));
  return (call) =>
    readsForm && FORM.test(call.exchange.header('content-type') ?? '')
      ? call.wait(formOf(call), (form) => remember(call, form))
      : remember(call, NO_FORM);
}
