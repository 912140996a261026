// Versions that are definitions of their own, which a base API hands requests to.

import { querySwitch, type Route, route } from '@conclave/admin';
import { ConclaveError } from '@conclave/core';
import { type Definitions, type Edit, isOwnFormat, type VersionSet } from '@conclave/definitions';
import { featuresOf } from '@conclave/gateway';
import { z } from 'zod';
import { type VersionSetFields, withVersionSet } from '../documents.ts';

export const joiningQuery = z.object({
  base_api_id: z.string().optional().describe('The new API becomes a version of this one'),
  base_api_version_name: z.string().optional().describe("The base's own name as a version, if it has none yet"),
  new_version_name: z.string().optional(),
  set_default: querySwitch.describe('The new version serves requests that name none'),
});

const memberSchema = z.object({
  id: z.string(),
  name: z.string(),
  versionName: z.string(),
  internal: z.boolean(),
  expirationDate: z.string(),
  isDefaultVersion: z.boolean(),
});

/** The base is changed only if nobody has changed it since it was read here. */
async function rebase(
  definitions: Definitions,
  id: string,
  change: (versionSet: VersionSet | undefined) => VersionSetFields,
): Promise<Edit> {
  const record = await definitions.get({ kind: 'api', id });
  if (!record?.document) throw new ConclaveError('invalid_request', 'base_api_id names no API');
  if (isOwnFormat(definitions.catalogue.formats, 'api', record.document))
    throw new ConclaveError('not_tyk_format', `list its versions in the definition of ${id}`);
  const document = withVersionSet(record.document, change(definitions.catalogue.model('api', id)?.versionSet));
  return { kind: 'api', id, document, ifRevision: [record.revision] };
}

/** The edit that makes the API `id` a version of the base that the query names, if any. */
export async function editsToJoin(
  definitions: Definitions,
  id: string,
  query: z.output<typeof joiningQuery>,
): Promise<Edit[]> {
  const { base_api_id: baseId, new_version_name: versionName } = query;
  if (!baseId) return [];
  if (!versionName) throw new ConclaveError('version_name_missing');
  if (baseId === id) throw new ConclaveError('invalid_request', 'an API cannot be a version of itself');
  const edit = await rebase(definitions, baseId, (versionSet) => {
    const name = query.base_api_version_name || versionSet?.ownName;
    if (!name) throw new ConclaveError('invalid_request', 'give base_api_version_name');
    const versions = new Map([...(versionSet?.apiIds ?? []), [versionName, id]]);
    return { name, versions, default: query.set_default ? versionName : versionSet?.defaultName || 'self' };
  });
  return [edit];
}

/** The edits that take the API `id` out of every version set. */
export async function editsToLeave(definitions: Definitions, id: string): Promise<Edit[]> {
  const bases = (await definitions.list('api')).flatMap((record) => {
    // One in our own format is left as it was written, and gets a warning.
    if (isOwnFormat(definitions.catalogue.formats, 'api', record.document)) return [];
    const versionSet = definitions.catalogue.model('api', record.id)?.versionSet;
    return versionSet && record.id !== id && [...versionSet.apiIds.values()].includes(id)
      ? [{ baseId: record.id, versionSet }]
      : [];
  });
  return Promise.all(
    bases.map(({ baseId, versionSet: read }) =>
      rebase(definitions, baseId, ({ ownName, defaultName, apiIds } = read) => ({
        name: ownName,
        default: apiIds.get(defaultName) === id ? ownName || 'self' : defaultName,
        versions: new Map([...apiIds].filter(([, member]) => member !== id)),
      })),
    ),
  );
}

export function versionsRoute(definitions: Definitions, path: string, operationId: string): Route {
  return route({
    method: 'GET',
    path,
    operationId,
    summary: 'List a base API and the APIs that are its versions',
    query: z.object({
      searchText: z.string().default(''),
      accessType: z.string().optional().describe('`internal` or `external`'),
    }),
    response: z.object({ status: z.literal('success'), apis: z.array(memberSchema) }),
    errors: ['api_not_found'],
    async handle({ param, query: { searchText, accessType } }) {
      await definitions.catchUp();
      const base = definitions.catalogue.model('api', param('id'));
      if (!base) throw new ConclaveError('api_not_found');
      const { ownName = '', defaultName = '', apiIds = [] } = base.versionSet ?? {};
      const members = [[ownName, base.id], ...[...apiIds].sort()] as [string, string][];
      const apis = members.flatMap(([versionName, id]) => {
        const api = definitions.catalogue.model('api', id);
        if (!api || !versionName.toLowerCase().includes(searchText.toLowerCase())) return [];
        if (accessType === (api.internal ? 'external' : 'internal')) return [];
        const { expiry } = featuresOf(api);
        const expirationDate = expiry ? new Date(expiry.at).toISOString().slice(0, 16).replace('T', ' ') : '';
        const isDefaultVersion = versionName === (defaultName === 'self' ? ownName : defaultName);
        return [{ id, name: api.name, versionName, internal: api.internal, expirationDate, isDefaultVersion }];
      });
      return { status: 'success', apis };
    },
  });
}
