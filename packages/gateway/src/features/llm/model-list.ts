// `GET /v1/models`, with only the models that the caller may use.
import {
  type BodyFilter,
  type InterceptedHead,
  inSharedSlices,
  isJsonObject,
  type JsonObject,
  listOf,
  mapSteps,
  objectAt,
  parseOwnJson,
  type Steps,
  stringifyJson,
} from '@conclave/core';
import { hasBudget, mayUseModel, type Situation } from './estimate.ts';
import { priceOf } from './prices.ts';

const MAX_LIST_BYTES = 8 * 1024 * 1024;
/** With these a server says that it has no such list. */
const NO_LIST = [404, 405, 501];

export function isOffered(name: string, situation: Situation): boolean {
  const { metering, settings } = situation;
  const isPriced = priceOf(settings.prices, settings.aliases.get(name) ?? name) !== undefined;
  return mayUseModel(metering, settings, name) && (isPriced || !hasBudget(situation, 'usd'));
}

/** Without the provider's list, it has the models that the API prices and those that the caller's lists name. */
function* listFor(situation: Situation, text: string | undefined): Steps<string> {
  const { provider, settings, metering } = situation;
  const named = [...settings.prices.keys(), ...(metering?.modelLists.flat() ?? [])].filter(
    (name) => !name.endsWith('*'),
  );
  const listed =
    text === undefined ? named.map(provider.describeModel) : listOf(objectAt(yield* parseOwnJson(text)).data);
  const all = [...listed.filter(isJsonObject), ...[...settings.aliases.keys()].map(provider.describeModel)];
  const models = new Map<unknown, JsonObject>();
  yield* mapSteps(all, (model) => isOffered(String(model.id), situation) && models.set(model.id, model));
  return yield* stringifyJson(provider.listOf([...models.values()]));
}

export async function filterModels(head: InterceptedHead, situation: Situation): Promise<BodyFilter | undefined> {
  if (head.status !== 200 && !NO_LIST.includes(head.status)) return undefined;
  const text = head.status === 200 ? Buffer.from(await head.readBody(MAX_LIST_BYTES)).toString() : undefined;
  const list = await inSharedSlices(listFor(situation, text)).catch(() =>
    inSharedSlices(listFor(situation, undefined)),
  );
  head.status = 200;
  head.setHeader('content-type', 'application/json');
  head.setHeader('cache-control', 'no-store');
  return { mode: 'rewrite', body: Buffer.from(list) };
}
