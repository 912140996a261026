import type { Finding } from '@conclave/admin';
import type { Config } from './load.ts';

const SHORTEST_SECRET = 16;

export function checkConfig({ settings, warnings }: Config): Finding[] {
  const weak = settings.secret.length < SHORTEST_SECRET ? [`The secret has under ${SHORTEST_SECRET} characters`] : [];
  const all = [...warnings, ...weak];
  if (all.length === 0) return [{ topic: 'config', verdict: 'ok', message: 'Every setting is known and valid' }];
  return all.map((message) => ({ topic: 'config', verdict: 'warn', message }));
}
