// Puts what the service has said into a request that it has admitted.
import { noteExternalCaller } from '../../credentials/external-callers.ts';
import { valuesIn } from '../../http/text.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { variablesOf } from '../../variables/request-variables.ts';
import { namesFromService } from './arrival.ts';
import type { Check } from './check.ts';
import type { ForwardAuthConfig } from './config.ts';
import { canonicalName, OVERRIDES_REQUEST, removeHeaders } from './headers.ts';
import type { Allowed } from './protocol.ts';

/** A service may know its callers by any header but these, which vary between the requests of one caller. */
const NAMES_NO_CALLER = /^(accept(-.*)?|cache-control|pragma|priority|referer|if-.*|sec-(fetch|ch)-.*)$/;

export function copyDecision(ctx: RequestContext, check: Check, { headers }: Allowed, config: ForwardAuthConfig): void {
  const { exchange } = ctx;
  const names = config.copyHeaders.map(canonicalName);
  // With an override, the upstream would act on another request than the service has judged.
  removeHeaders(exchange, (name) => names.includes(name) || OVERRIDES_REQUEST.test(name));
  for (const [name, value] of headers) exchange.addHeader(name, value);
  namesFromService.set(ctx, [...(namesFromService.get(ctx) ?? []), ...names]);
  const variables = variablesOf(ctx);
  for (const name of config.copyHeaders) variables?.set(`header:${name}`, valuesIn(headers.flat(), name).join(', '));
  noteExternalCaller(ctx, [headers, check.headers.filter(([name]) => !NAMES_NO_CALLER.test(name))]);
}
