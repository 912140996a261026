// Holds back the edits after which a plugin would not load, or not take an API's config. The node that is asked checks
// this, since running code takes longer than the master's queue should wait.
import { hasCode, inSlices, type JsonObject, type Steps } from '@conclave/core';
import { formatOf } from '../format.ts';
import { type Kind, type Models, nameOf } from '../kinds.ts';
import type { Api } from '../model/api.ts';
import { namesPlugins, pluginsOf, type StoredPlugin } from '../model/plugin.ts';
import { describeWarning } from '../model/warning.ts';
import { checkPlugins, type PluginLoader, type PluginProblems } from '../plugins/check.ts';
import type { Catalogue } from './catalogue.ts';
import type { Edit, EditRequest, RejectedEdit } from './edits.ts';
import { digestSteps } from './layout.ts';
import { usersOfPlugins } from './plugin-references.ts';

const MAX_PROBLEMS_NAMED = 20;

interface Changed {
  readonly plugins: ReadonlyMap<string, StoredPlugin>;
  readonly apis: ReadonlyMap<string, Api>;
  /** The stored APIs that use one of `plugins`, and stay as they are. */
  readonly others: readonly Api[];
}

export const isAboutPlugins = ({ kind, document }: Edit): boolean =>
  document !== null && (kind === 'plugin' || (kind === 'api' && 'kind' in document && namesPlugins(document)));

/** Undefined where the edit changes nothing, or has an error, which the master will name. */
function* modelOf(catalogue: Catalogue, edit: Edit): Steps<Models[Kind] | undefined> {
  const document = edit.document as JsonObject;
  if ((yield* digestSteps(document)) === catalogue.record(nameOf(edit))?.digest) return undefined;
  const format = formatOf(catalogue.formats, edit.kind, document);
  try {
    if (edit.kind === 'plugin' && format.checkNew) yield* format.checkNew(document);
    return yield* format.read(document);
  } catch (error) {
    if (hasCode(error, 'invalid_definition', 'unsupported_definition')) return undefined;
    throw error;
  }
}

function* changedBy(catalogue: Catalogue, { edits, prune }: EditRequest): Steps<Changed> {
  const [plugins, apis] = [new Map<string, StoredPlugin>(), new Map<string, Api>()];
  const replaced = new Set<string>();
  for (const edit of edits) {
    const model = isAboutPlugins(edit) ? yield* modelOf(catalogue, edit) : undefined;
    if (model && edit.kind === 'plugin') plugins.set(edit.id, model as StoredPlugin);
    if (model && edit.kind === 'api') apis.set(edit.id, model as Api);
    if (edit.kind === 'api' && (model || !isAboutPlugins(edit))) replaced.add(edit.id);
  }
  const users = plugins.size > 0 ? yield* usersOfPlugins(catalogue) : undefined;
  const named = new Set(edits.flatMap(({ kind, id }) => (kind === 'api' ? id : [])));
  const stays = ({ id }: Api): boolean => !replaced.has(id) && (named.has(id) || !prune?.includes('api'));
  return {
    plugins,
    apis,
    others: [...new Set([...plugins.keys()].flatMap((id) => users?.get(id) ?? []))].filter(stays),
  };
}

function rejectionsOf({ plugins, apis, others }: Changed, { unloadable, ofApis }: PluginProblems): RejectedEdit[] {
  const ofPlugins = [...plugins.keys()].flatMap((id): RejectedEdit[] => {
    const broken = others.flatMap((api) =>
      (ofApis.get(api) ?? []).flatMap((problem) =>
        problem.plugin === id ? `it does not fit the API "${api.id}", at ${describeWarning(problem)}` : [],
      ),
    );
    const detail = unloadable.get(id) ?? broken[0];
    return detail === undefined ? [] : [{ kind: 'plugin', id, code: 'invalid_plugin', detail }];
  });
  const ofEdited = [...apis].flatMap(([id, api]): RejectedEdit[] => {
    const stuck = pluginsOf(api).flatMap(({ name, at }) =>
      unloadable.has(name) && !plugins.has(name) ? `${at}: does not load. ${unloadable.get(name)}` : [],
    );
    const details = [...stuck, ...(ofApis.get(api) ?? []).map(describeWarning)].slice(0, MAX_PROBLEMS_NAMED);
    return details.length === 0 ? [] : [{ kind: 'api', id, code: 'invalid_definition', detail: details.join('; ') }];
  });
  return [...ofPlugins, ...ofEdited];
}

/** Files are applied one by one, but an API and a plugin that change together have been checked only together. */
function withPartners(catalogue: Catalogue, { plugins, apis }: Changed, rejected: RejectedEdit[]): RejectedEdit[] {
  const all = new Map(rejected.map((each) => [nameOf(each), each]));
  const uses = (api: Api | undefined, id: string): boolean => pluginsOf(api).some(({ name }) => name === id);
  for (const { kind, id } of all.values()) {
    const partners =
      kind === 'plugin'
        ? [...apis].flatMap(([other, api]) => (uses(api, id) ? ({ kind: 'api', id: other } as const) : []))
        : [...plugins.keys()].flatMap((other) =>
            uses(catalogue.model('api', id), other) ? ({ kind: 'plugin', id: other } as const) : [],
          );
    for (const partner of partners.filter((each) => !all.has(nameOf(each))))
      all.set(nameOf(partner), { ...partner, code: 'invalid_definition', detail: `it waits for the ${kind} "${id}"` });
  }
  return [...all.values()];
}

/** `load` is undefined on a node that has plugins off. */
export async function heldPluginEdits(
  catalogue: Catalogue,
  request: EditRequest,
  load: PluginLoader | undefined,
): Promise<RejectedEdit[]> {
  // A backup can always be restored, and comes in parts that need not fit each other.
  if (request.source === 'import' || !request.edits.some(isAboutPlugins)) return [];
  const changed = await inSlices(changedBy(catalogue, request));
  const { plugins, apis, others } = changed;
  if (!load) {
    const edits = request.edits.filter(({ kind, id }) => (kind === 'plugin' ? plugins : apis).has(id));
    const detail = 'set plugins.enabled in its config';
    return edits.filter(isAboutPlugins).map(({ kind, id }) => ({ kind, id, code: 'plugins_disabled', detail }));
  }
  const pluginOf = (id: string): StoredPlugin | undefined => plugins.get(id) ?? catalogue.model('plugin', id);
  const problems = await checkPlugins([...plugins.values()], [...apis.values(), ...others], pluginOf, load);
  const rejected = rejectionsOf(changed, problems);
  return request.source === 'start' || request.source === 'reload'
    ? withPartners(catalogue, changed, rejected)
    : rejected;
}
