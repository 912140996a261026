// What an API with a `protocol` may say, and would then lose money by.
import type { FeatureConfigs } from '../features/index.ts';
import { priceOf } from '../features/llm/prices.ts';
import type { Issues, Path } from './issues.ts';
import type { Layer } from './schema.ts';

type Fields = Layer & Pick<FeatureConfigs, 'protocol' | 'llm'>;

/** In millionths of a dollar. No model costs this little for a million tokens. */
const PRICE_OF_ONE_TOKEN = 100;

export function warnOfModels(
  { protocol, llm, upstream, auth }: Fields,
  own: { readonly fields: Layer; readonly at: Path },
  outer: Fields | undefined,
  { issues, common }: { readonly issues: Issues; readonly common: { readonly internal: boolean } },
): void {
  if (!protocol || !llm) return;
  const warn = (path: [string, ...string[]], message: string): void => {
    if (path[0] in own.fields || 'llm' in own.fields) issues.warn([...own.at, ...path], message);
  };
  const { api_key: key, aliases, prices } = llm;
  if (key && upstream?.mirror)
    warn(['upstream', 'mirror'], "gets the provider's key too, and its calls are not metered");
  if (key && auth?.requirements.length === 0 && !auth.clientCertificates && !common.internal)
    warn(['auth'], "is none, so anyone who reaches the API spends with the provider's key");
  if (!('llm' in own.fields)) return;
  if (prices.size === 0 && outer?.llm && outer.llm.prices.size > 0)
    warn(['llm'], "has no prices, and replaces the API's whole");
  for (const [name, model] of prices.size > 0 ? aliases : [])
    if (!priceOf(prices, model)) warn(['llm', 'aliases', name], `names ${model}, which is not in prices`);
  const [cheap] = [...prices].find(([, { input }]) => input > 0 && input < PRICE_OF_ONE_TOKEN) ?? [];
  if (cheap) warn(['llm', 'prices', cheap], 'looks like the price of one token; write that of a million');
}
