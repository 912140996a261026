import type { Finding } from '@conclave/admin';
import { finding } from '@conclave/admin';
import type { Config } from './load.ts';
import { secretsOf } from './secret-list.ts';

const SHORTEST_SECRET = 16;

export function checkConfig({ settings, warnings }: Config): Finding[] {
  const secrets = secretsOf(settings);
  const all = [...warnings];
  if (secrets.some(({ length }) => length < SHORTEST_SECRET))
    all.push(`The secret has under ${SHORTEST_SECRET} characters`);
  if (secrets.some((secret) => secret.includes(',')))
    all.push('The secret has a comma, and counts as one secret. Write a list as ["first", "second"]');
  if (all.length === 0) return [finding('config', 'ok', 'Every setting is known and valid')];
  return all.map((message) => finding('config', 'warn', message));
}
