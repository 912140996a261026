// A node of the first release takes any object for a policy of Tyk's, and would read a plan in our format as one with
// no limits. So such a plan is stored with a field that this node rejects. An API needs none, since it lacks Tyk's fields,
// but one with plugins gets a placeholder.
import type { JsonObject } from '@conclave/core';
import { OWN_FORMAT } from '../format.ts';
import { namesPlugins } from '../model/plugin.ts';
import { insidePlaceholder, withinPlaceholder } from './placeholder.ts';

const GUARD = 'x-conclave';

interface Holder {
  readonly document: JsonObject | null;
  readonly written_in?: string | undefined;
}

export function toStored<Each extends Holder>(holder: Each): Each {
  const { document, written_in } = holder;
  if (written_in === OWN_FORMAT && document?.kind === 'api' && namesPlugins(document))
    return { ...holder, document: withinPlaceholder(document) };
  const isOwnPlan = written_in === OWN_FORMAT && document?.kind === 'plan' && !(GUARD in document);
  return isOwnPlan ? { ...holder, document: { ...document, [GUARD]: OWN_FORMAT } } : holder;
}

export function fromStored<Each extends Holder>(holder: Each): Each {
  const inner = holder.document && insidePlaceholder(holder.document);
  if (inner) return { ...holder, document: inner, written_in: OWN_FORMAT };
  if (holder.document?.[GUARD] !== OWN_FORMAT) return holder;
  const { [GUARD]: _, ...document } = holder.document;
  return { ...holder, document, written_in: OWN_FORMAT };
}
