// Names the rule behind a refusal, which an answer to a client must not give away.
import { ConclaveError, type ErrorCode, isInRanges } from '@conclave/core';
import type { Api, Endpoint } from '@conclave/definitions';
import type { Call } from '../call.ts';
import { ruleFor } from '../endpoints.ts';
import { scopesFor } from '../stages/access/scopes.ts';

const endpointOf = ({ method, path }: Endpoint): string => `${method ?? 'any method of'} ${path.text}`;

function listRule({ rules: { lists } }: Api, call: Call): string {
  const internal = ruleFor(lists.internal, call);
  if (internal && !call.loop) return `Only a loop may reach ${endpointOf(internal)}`;
  const entry = ruleFor(lists.entries, call);
  return entry?.verdict === 'block' ? `The block list has ${endpointOf(entry)}` : 'No entry of the allow list matches';
}

function sizeRule({ rules }: Api, call: Call): string | undefined {
  const own = ruleFor(rules.sizeLimits, call);
  if (own && own.maxBytes <= rules.maxBodyBytes) return `${endpointOf(own)} takes up to ${own.maxBytes} bytes`;
  return rules.maxBodyBytes === Infinity ? undefined : `The API takes up to ${rules.maxBodyBytes} bytes`;
}

export function ruleBehind(code: ErrorCode, api: Api, call: Call): string | undefined {
  const address = call.exchange.clientAddress;
  switch (code) {
    case 'endpoint_forbidden':
      return listRule(api, call);
    case 'body_too_large':
      return sizeRule(api, call);
    case 'address_forbidden':
      return isInRanges(address, api.guards.addresses?.blocked ?? [])
        ? `The block list of addresses has ${address}`
        : `The allow list of addresses lacks ${address}`;
    case 'key_address_forbidden':
      return `The key's allowed_ips lack ${address}`;
    case 'api_forbidden':
      return `Neither the key nor its plan opens the API ${api.id}`;
    case 'path_forbidden':
      return `The key opens only ${call.access?.allowedPaths.map(({ methods, path }) => `${methods.join('|')} ${path.text}`).join(', ')}`;
    case 'scope_missing':
      return `The API demands the scopes ${scopesFor(api.authRequirements?.scopes ?? [], call).join(', ')}`;
    case 'api_rate_limited': {
      const own = ruleFor(api.rules.rates, call);
      return `The rate limit of ${own ? endpointOf(own) : 'the API'}, which all callers share, is used up`;
    }
    case 'rate_limited':
    case 'quota_exceeded':
      return new ConclaveError(code, call.errorDetail).message;
    default:
      return undefined;
  }
}
