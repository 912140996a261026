import type { ConfigOf, StaticResponse } from '@conclave/gateway';
import { z } from 'zod';
import {
  endpointList,
  MAX_ENDPOINTS,
  type Matching,
  methodField,
  pathField,
  readEndpoint,
  readEndpoints,
} from './endpoints.ts';
import { type Fields, list, section, struct, text } from './go-json.ts';
import { headerName, headerValue } from './headers.ts';

/** 0 stands for the default status. */
export const statusField = z
  .int()
  .refine((status) => status === 0 || (status >= 200 && status < 600), 'must be from 200 to 599')
  .default(0);

const replyFields = { code: statusField, headers: z.record(headerName, headerValue).default({}) };
const action = struct({ action: z.enum(['', 'no_action', 'reply']).default(''), data: text, ...replyFields });
const pathList = endpointList({ method_actions: z.record(methodField, action).optional() });
const barePaths = list(pathField, MAX_ENDPOINTS);

export const listFields = {
  mock_response: endpointList({ body: text, ...replyFields }),
  ignored: pathList,
  black_list: pathList,
  white_list: pathList,
  internal: endpointList({}),
};

/** The older lists, which hold only paths. */
export const pathsField = section({ ignored: barePaths, black_list: barePaths, white_list: barePaths });

type PathRules = ConfigOf<'path_rules'>;
export type ListEntry = PathRules['entries'][number];

export function pathRulesOf(rules: PathRules): PathRules | undefined {
  return rules.closed || rules.entries.length + rules.internal.length > 0 ? rules : undefined;
}

function responseOf({ code, headers }: Fields<typeof replyFields>, body: string): StaticResponse {
  return { status: code || 200, headers, body };
}

/** Many upstreams take `/ADMIN` for `/admin`. */
export function forBlocking({ compat, ignoreCase }: Matching): Matching {
  return { compat, ignoreCase: ignoreCase || !compat.tykRules };
}

function entriesOf(
  entry: z.output<typeof pathList>[number],
  verdict: ListEntry['verdict'],
  matching: Matching,
): ListEntry[] {
  const read = readEndpoint(entry, verdict === 'block' ? forBlocking(matching) : matching);
  const endpoint = { ...read, withListenPath: read.withListenPath || verdict === 'block' };
  const actions = Object.entries(entry.method_actions ?? {});
  if (actions.length === 0) return entry.method_actions && !endpoint.method ? [] : [{ ...endpoint, verdict }];
  return actions.map(([method, each]) => ({
    ...endpoint,
    method,
    verdict: each.action === 'reply' ? responseOf(each, each.data) : verdict,
  }));
}

/** In order of precedence: mocks, ignored paths, blocked paths, allowed paths. */
export function readLists(
  lists: Fields<typeof listFields>,
  paths: z.output<typeof pathsField>,
  matching: Matching,
): PathRules | undefined {
  const read = (name: keyof typeof paths, verdict: ListEntry['verdict']): ListEntry[] =>
    [...lists[name], ...paths[name].map((path) => ({ path, method: '', ignore_case: false }))].flatMap((entry) =>
      entriesOf(entry, verdict, matching),
    );
  return pathRulesOf({
    entries: [
      ...readEndpoints(lists.mock_response, matching, (mock) => ({ verdict: responseOf(mock, mock.body) })),
      ...read('ignored', 'ignore'),
      ...read('black_list', 'block'),
      ...read('white_list', 'allow'),
    ],
    closed: lists.white_list.length + paths.white_list.length > 0,
    internal: readEndpoints(lists.internal, forBlocking(matching), () => ({})),
  });
}
