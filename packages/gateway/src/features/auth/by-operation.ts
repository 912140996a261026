import { ConclaveError } from '@conclave/core';
import type { OperationSecurity, Requirement } from '@conclave/definitions';
import type { RequestContext } from '../../pipeline/index.ts';
import { allForms, type PathForm } from '../../router/path-forms.ts';

/**
 * The requirements of the request's operation, or undefined where the API's apply. A request needs no credential only
 * if its operation needs none under every form of its path.
 */
export function requirementsFor(security: OperationSecurity, ctx: RequestContext): readonly Requirement[] | undefined {
  const { method, paths } = ctx;
  const find = ({ rest, unversioned }: PathForm): (readonly Requirement[] | undefined)[] => {
    const found = unversioned === undefined ? [] : security.find(method, unversioned);
    return found.some(Boolean) ? found : security.find(method, rest);
  };
  const lists = allForms(paths).flatMap(find);
  const demanding = lists.find((list) => list && list.length > 0);
  if (!demanding) return lists.includes(undefined) ? undefined : lists[0];
  if (lists.some((list) => list?.length && list !== demanding)) throw new ConclaveError('ambiguous_path');
  return demanding;
}
