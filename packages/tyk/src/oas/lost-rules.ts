// Rules are kept by `operationId`, so a new description that names an operation differently leaves it without them.
import type { JsonObject, Steps } from '@conclave/core';
import { objectAt } from '@conclave/core';
import { boundWarnings, type Warning } from '@conclave/definitions';
import { type DescribedOperation, fieldOf, operationsOf } from '@conclave/gateway';
import { TYK_EXTENSION } from './names.ts';

const routeOf = ({ method, path }: DescribedOperation): string => `${method} ${path.replace(/\{[^}]*\}/g, '{}')}`;

function enabledRules(document: JsonObject, { id, writtenId }: DescribedOperation): string[] {
  const all = objectAt(document, TYK_EXTENSION, 'middleware', 'operations');
  const rules = objectAt(all, Object.hasOwn(all, id) ? id : writtenId);
  return Object.keys(rules).filter((name) => objectAt(rules, name).enabled === true);
}

/** The rules of `before` that `after` lacks because an operation has another id. */
export function* rulesLost(before: JsonObject, after: JsonObject): Steps<readonly Warning[]> {
  const [earlier, present] = [yield* operationsOf(before), yield* operationsOf(after)];
  const byRoute = new Map(present.map((each) => [routeOf(each), each]));
  const [presentIds, earlierIds] = [present, earlier].map((all) => new Set(all.map(({ id }) => id)));
  const earlierRoutes = new Set(earlier.map(routeOf));
  const hasNew = present.some((each) => !earlierIds?.has(each.id) && !earlierRoutes.has(routeOf(each)));
  const warnings: Warning[] = [];
  for (const old of earlier) {
    yield;
    const now = byRoute.get(routeOf(old));
    // Where one operation is gone and another is new, an operation may have had both its path and its id changed.
    if (now ? now.id === old.id : !hasNew || presentIds?.has(old.id)) continue;
    const kept = now ? enabledRules(after, now) : [];
    const lost = enabledRules(before, old).filter((name) => !kept.includes(name));
    if (lost.length === 0) continue;
    const rules = lost.join(', ');
    const message = now
      ? `had the id "${old.id.slice(0, 200)}", and has lost that id's rules: ${rules}`
      : `is gone, and no new operation takes over its rules: ${rules}`;
    warnings.push({ path: fieldOf(now ?? old), message });
  }
  return boundWarnings(warnings);
}
