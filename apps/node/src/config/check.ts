import type { Finding } from '@conclave/admin';
import { finding } from '@conclave/admin';
import type { Config } from './load.ts';

const SHORTEST_SECRET = 16;

export function checkConfig({ settings, warnings }: Config): Finding[] {
  const weak = settings.secret.length < SHORTEST_SECRET ? [`The secret has under ${SHORTEST_SECRET} characters`] : [];
  const all = [...warnings, ...weak];
  if (all.length === 0) return [finding('config', 'ok', 'Every setting is known and valid')];
  return all.map((message) => finding('config', 'warn', message));
}
