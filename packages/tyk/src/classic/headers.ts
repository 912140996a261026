import { parsedBy } from '@conclave/core';
import type { HeaderEdits, HeaderRules } from '@conclave/gateway';
import { z } from 'zod';
import { endpointList, type Matching, readEndpoints } from './endpoints.ts';
import { type Fields, flag, list, section, struct, text } from './go-json.ts';
import { parseTemplate } from './template.ts';

const MAX_HEADERS = 200;
/** How a body is framed is the transport's business. */
const FRAMING = ['content-length', 'transfer-encoding'];

export const headerName = z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, 'is not a header name');
export const headerValue = z.string().regex(/^[\t\P{Cc}]*$/u, 'holds a control character');

export const toSet = z.record(headerName, headerValue.transform(parsedBy(parseTemplate))).default({});
export const toRemove = list(z.string().toLowerCase(), MAX_HEADERS);
const editsList = endpointList({ add_headers: toSet, delete_headers: toRemove });

export const generalHeaderFields = {
  global_headers: toSet,
  global_headers_remove: toRemove,
  global_headers_disabled: flag,
  global_response_headers: toSet,
  global_response_headers_remove: toRemove,
  global_response_headers_disabled: flag,
};

export const headerListFields = { transform_headers: editsList, transform_response_headers: editsList };

export const responseProcessorsField = list(
  struct({ name: text, options: section({ add_headers: toSet, remove_headers: toRemove }) }),
  MAX_HEADERS,
);

export function headerRulesOf(
  general: HeaderEdits | undefined,
  endpoints: HeaderRules['endpoints'],
): HeaderRules | undefined {
  return general || endpoints.length > 0 ? { general, endpoints } : undefined;
}

export function readEdits(set: z.output<typeof toSet>, remove: readonly string[]): HeaderEdits | undefined {
  const entries = Object.entries(set).filter(([name]) => !FRAMING.includes(name.toLowerCase()));
  return entries.length + remove.length > 0 ? { set: entries, remove } : undefined;
}

function readList(entries: z.output<typeof editsList>, matching: Matching): HeaderRules['endpoints'] {
  return readEndpoints(entries, matching, (entry) => readEdits(entry.add_headers, entry.delete_headers));
}

export function readRequestHeaders(
  version: Fields<typeof generalHeaderFields>,
  lists: Fields<typeof headerListFields>,
  matching: Matching,
): HeaderRules | undefined {
  const general = readEdits(version.global_headers, version.global_headers_remove);
  return headerRulesOf(
    version.global_headers_disabled ? undefined : general,
    readList(lists.transform_headers, matching),
  );
}

export function readResponseHeaders(
  version: Fields<typeof generalHeaderFields>,
  lists: Fields<typeof headerListFields>,
  matching: Matching,
  processors: z.output<typeof responseProcessorsField>,
): HeaderRules | undefined {
  const injected = processors.filter(({ name }) => name === 'header_injector').map(({ options }) => options);
  const general = readEdits(
    Object.assign({}, version.global_response_headers, ...injected.map((options) => options.add_headers)),
    [...version.global_response_headers_remove, ...injected.flatMap((options) => options.remove_headers)],
  );
  return headerRulesOf(
    version.global_response_headers_disabled ? undefined : general,
    readList(lists.transform_response_headers, matching),
  );
}
