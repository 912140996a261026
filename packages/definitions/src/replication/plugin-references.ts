// No revision has an API that names a plugin which does not exist.
import { nearest, type Steps } from '@conclave/core';
import { nameOf, type Ref } from '../kinds.ts';
import type { Api } from '../model/api.ts';
import { pluginsOf } from '../model/plugin.ts';
import type { Catalogue } from './catalogue.ts';
import type { RejectedEdit } from './edits.ts';

interface Checked extends Ref {
  readonly document: object | null;
  readonly model?: unknown;
}

const MAX_USERS_NAMED = 10;

/** The stored APIs that use each plugin, in order of id. */
export function* usersOfPlugins(catalogue: Catalogue): Steps<Map<string, Api[]>> {
  const users = new Map<string, Api[]>();
  for (const { id } of catalogue.inOrder('api').present) {
    const api = catalogue.model('api', id);
    if (!api?.hasPlugins) continue;
    for (const name of new Set(pluginsOf(api).map((use) => use.name)))
      if (!users.get(name)?.push(api)) users.set(name, [api]);
    yield;
  }
  return users;
}

export function* brokenReferences<Edit extends Checked>(
  catalogue: Catalogue,
  edits: readonly Edit[],
): Steps<Map<Edit, RejectedEdit>> {
  const broken = new Map<Edit, RejectedEdit>();
  if (!edits.some(({ kind, model }) => kind === 'plugin' || (model as Api | undefined)?.hasPlugins)) return broken;
  const edited = new Map(edits.map((edit) => [nameOf(edit), edit]));
  const exists = (id: string): boolean => {
    const name = nameOf({ kind: 'plugin', id });
    return Boolean((edited.get(name) ?? catalogue.record(name))?.document);
  };
  const names = [...catalogue.inOrder('plugin').present, ...edits].flatMap(({ kind, id }) =>
    kind === 'plugin' && exists(id) ? id : [],
  );
  const deletesPlugin = edits.some(({ kind, document }) => kind === 'plugin' && !document);
  const users = deletesPlugin ? yield* usersOfPlugins(catalogue) : undefined;
  for (const edit of edits) {
    const { kind, id, document, model } = edit;
    const missing = kind === 'api' ? pluginsOf(model as Api | undefined).find(({ name }) => !exists(name)) : undefined;
    if (missing) {
      const meant = nearest(missing.name, names);
      const advice = meant ? `did you mean ${meant}?` : `put ${missing.name}.ts in the folder plugins`;
      const detail = `${missing.at}.name: names the plugin "${missing.name}", which does not exist; ${advice}`;
      broken.set(edit, { kind, id, code: 'invalid_definition', detail });
    }
    const staying = kind === 'plugin' && !document ? (users?.get(id) ?? []) : [];
    const ids = staying.flatMap((api) => (edited.has(nameOf({ kind: 'api', id: api.id })) ? [] : api.id));
    if (ids.length > 0)
      broken.set(edit, { kind, id, code: 'plugin_in_use', detail: ids.slice(0, MAX_USERS_NAMED).join(', ') });
    yield;
  }
  return broken;
}
