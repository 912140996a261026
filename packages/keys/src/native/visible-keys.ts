import type { Store } from '@conclave/store';
import { locators } from '../storage/names.ts';
import { isId } from './format.ts';
import { type Manager, sees } from './manager.ts';
import { parseLocation } from './record.ts';

/** Picks the native keys that a manager sees, and reads each once. */
export function visibleKeys(store: Store, manager: Manager): (ids: readonly string[]) => Promise<ReadonlySet<string>> {
  const [asked, visible] = [new Set<string>(), new Set<string>()];
  return async (ids) => {
    const unknown = ids.filter((id) => isId(id) && !asked.has(id));
    for (const id of unknown) asked.add(id);
    for (const entry of unknown.length > 0 ? await store.read(unknown.map(locators.byId)) : []) {
      const location = entry && parseLocation(entry.value);
      if (location && sees(manager, location)) visible.add(location.id);
    }
    return visible;
  };
}
