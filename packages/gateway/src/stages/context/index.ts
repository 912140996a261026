import type { Api } from '@conclave/definitions';
import { bodyText } from '../../body.ts';
import type { Call, Stage } from '../../call.ts';
import { RequestContext } from '../../variables/context.ts';

const FORM = /^application\/x-www-form-urlencoded\s*(;|$)/i;
const MAX_FORM_FIELDS = 10_000;

function remember(call: Call, formBody: string): boolean {
  if (formBody.split('&', MAX_FORM_FIELDS + 1).length > MAX_FORM_FIELDS)
    return call.refuse('body_too_large', `a form may have ${MAX_FORM_FIELDS} fields`);
  const { exchange, paths } = call;
  call.context ??= new RequestContext();
  call.context.arrived = {
    requestId: exchange.requestId,
    path: paths.sent.whole,
    form: `${formBody}&${exchange.query}`,
    host: exchange.host,
    clientAddress: exchange.clientAddress,
    lines: [...exchange.headerLines()],
  };
  return true;
}

/** Keeps the request as it arrived, for the context variables that later stages fill in. */
export function context({ contextVariables }: Api): Stage | undefined {
  if (contextVariables.length === 0) return undefined;
  const readsForm = contextVariables.some((name) => name.startsWith('request_data'));
  return (call) =>
    readsForm && FORM.test(call.exchange.header('content-type') ?? '')
      ? call.wait(bodyText(call), (body) => remember(call, body))
      : remember(call, '');
}
