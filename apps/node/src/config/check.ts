import type { Finding } from '@conclave/admin';
import { finding } from '@conclave/admin';
import type { Config } from './load.ts';
import { isShort, SHORTEST_SECRET, secretsOf } from './secret-list.ts';

export function checkConfig({ settings, warnings }: Config): Finding[] {
  // A list with a short secret has a warning already.
  const [secret, ...further] = secretsOf(settings);
  const weak = further.length === 0 && isShort(secret) ? [`The secret has under ${SHORTEST_SECRET} characters`] : [];
  const all = [...warnings, ...weak];
  if (all.length === 0) return [finding('config', 'ok', 'Every setting is known and valid')];
  return all.map((message) => finding('config', 'warn', message));
}
