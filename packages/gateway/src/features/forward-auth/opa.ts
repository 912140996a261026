// OPA's data API takes the request as `input`, and responds with 200 whatever it decides.
// https://www.openpolicyagent.org/docs/rest-api#data-api
import { unescape as percentDecode } from 'node:querystring';
import { isJsonObject, type JsonObject, objectAt } from '@conclave/core';
import { headerValueOf, textOf } from '../../http/text.ts';
import { type FinalResult, headerNameField, reject, respond } from '../../pipeline/index.ts';
import type { Check } from './check.ts';
import { byName, type HeaderLine } from './headers.ts';
import { failedWith, jsonOf, type Protocol } from './protocol.ts';

/** The result is parsed in one go. */
const MAX_BYTES = 256 * 1024;

function inputOf({ method, scheme, host, path, query, clientAddress, headers }: Check): JsonObject {
  const parameters = new Map<string, string[]>();
  for (const [name, value] of new URLSearchParams(`&${textOf(query)}`)) {
    if (!parameters.has(name)) parameters.set(name, []);
    parameters.get(name)?.push(value);
  }
  const joined = Object.entries(byName(headers)).map(([name, values]) => [name, textOf(values.join(', '))]);
  return {
    method,
    scheme,
    host,
    path: textOf(path),
    parsed_path: textOf(path)
      .split('/')
      .filter(Boolean)
      .map((segment) => percentDecode(segment)),
    query: Object.fromEntries(parameters),
    headers: Object.fromEntries(joined),
    client_address: clientAddress,
  };
}

/** As text. A value may be a list, for a repeated header. */
function headersIn(result: JsonObject): HeaderLine[] {
  return Object.entries(objectAt(result, 'headers'))
    .filter(([name]) => headerNameField.safeParse(name).success)
    .flatMap(([name, values]) =>
      [values]
        .flat()
        .flatMap((value): HeaderLine[] => (typeof value === 'object' ? [] : [[name.toLowerCase(), String(value)]])),
    );
}

function denialOf(result: JsonObject): FinalResult {
  const { status = result.http_status, body } = result;
  if (status === undefined && body === undefined) return reject('forward_auth_denied');
  const isRejection = Number.isInteger(status) && Number(status) > 300 && Number(status) < 500 && status !== 304;
  const isText = typeof body === 'string' || body === undefined;
  return respond({
    status: isRejection ? Number(status) : 403,
    headers: { ...(!isText && { 'content-type': 'application/json' }), ...Object.fromEntries(headersIn(result)) },
    body: isText ? (body ?? '') : JSON.stringify(body),
  });
}

export const opa: Protocol = {
  request: (check, { headers }) => ({
    method: 'POST',
    headers: { ...byName(headers), 'content-type': 'application/json' },
    body: JSON.stringify({ input: inputOf(check) }),
    maxBytes: MAX_BYTES,
  }),

  decide({ status, body }, { copyHeaders }) {
    // Any other status is about the gateway's request, and not the client's.
    if (status !== 200) return failedWith(status);
    const json = jsonOf(body);
    if (!isJsonObject(json)) return { kind: 'failed', cause: 'its response is not a JSON object' };
    // A rule that is undefined gives no `result` at all.
    const result = isJsonObject(json.result) ? json.result : { allow: json.result };
    // Policies that were written for Envoy say `allowed`.
    const given = [result.allow, result.allowed].filter((each) => each !== undefined);
    if (given.length === 0 || given.some((each) => each !== true)) return { kind: 'denied', result: denialOf(result) };
    const copied = headersIn(result).filter(([name]) => copyHeaders.includes(name));
    return { kind: 'allowed', headers: copied.map(([name, value]) => [name, headerValueOf(value)]), cookies: [] };
  },
};
