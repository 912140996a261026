// Our own format, as a node takes it.
import { ConclaveError, inOneStep, type JsonObject, type Steps } from '@conclave/core';
import {
  type Api,
  boundWarnings,
  type DefinitionFormat,
  OWN_FORMAT,
  type Policy,
  type ReviewScope,
  type Warning,
} from '@conclave/definitions';
import { readApi } from './api.ts';
import { withFiles } from './files.ts';
import type { FormatOptions } from './options.ts';
import { readPlan } from './plan.ts';

export interface OwnFormats {
  readonly api: DefinitionFormat<Api>;
  readonly policy: DefinitionFormat<Policy>;
}

const missingApis = (ids: readonly (readonly [path: string, id: string])[], { hasApi }: ReviewScope): Warning[] =>
  ids.flatMap(([path, id]) =>
    hasApi?.(id) === false ? [{ path, message: `names the API "${id}", which does not exist` }] : [],
  );

function formatOf<Model extends Api | Policy>(
  { references }: FormatOptions,
  read: (document: JsonObject, isNew: boolean) => Steps<Model>,
  review: (model: Model, scope: ReviewScope) => Warning[],
): Omit<DefinitionFormat<Model>, 'detect'> {
  const conceal = (text: string): string =>
    (references.conceal?.(text) ?? text).replace(/\b(secrets|env|file):\/\/([\w./-]+)/g, '$${$1.$2}');
  const concealed = (warnings: readonly Warning[]): Warning[] =>
    warnings.map(({ path, message }) => ({ path, message: conceal(message) }));
  /** A new document is read right after it is checked. */
  const checked = new WeakMap<JsonObject, Model>();
  function* concealing(document: JsonObject, isNew: boolean): Steps<Model> {
    try {
      const model = yield* read(document, isNew);
      return model.warnings ? { ...model, warnings: concealed(model.warnings) } : model;
    } catch (error) {
      if (!(error instanceof ConclaveError && error.detail)) throw error;
      throw new ConclaveError(error.code, conceal(error.detail));
    }
  }
  return {
    name: OWN_FORMAT,
    idField: 'id',
    pathField: 'path',
    idOf: ({ id }) => id,
    withId: (document, id) => ({ ...document, id }),
    tenantOf: ({ tenant }) => tenant,
    review: (_document, model, scope) =>
      inOneStep(() => (model ? boundWarnings([...(model.warnings ?? []), ...concealed(review(model, scope))]) : [])),
    *checkNew(document) {
      checked.set(document, yield* concealing(document, true));
    },
    *read(document) {
      const model = checked.get(document) ?? (yield* concealing(document, false));
      checked.delete(document);
      return model;
    },
  };
}

export function ownFormats(options: FormatOptions): OwnFormats {
  const api = formatOf(
    options,
    (document, isNew) => readApi(document, options, isNew),
    ({ versionSet }, scope) =>
      missingApis(
        [...(versionSet?.apiIds ?? [])].map(([name, id]) => [`versions.list.${name}.api`, id]),
        scope,
      ),
  );
  const policy = formatOf(
    options,
    (document) => readPlan(document, options),
    ({ rights }, scope) =>
      missingApis(
        [...rights.keys()].map((id, at) => [`apis[${at}]`, id]),
        scope,
      ),
  );
  return {
    api: { ...api, withFiles, detect: (document) => 'kind' in document || 'upstream' in document },
    policy: { ...policy, detect: ({ kind }) => kind === 'plan' },
  };
}
