import { z } from 'zod';
import { amount } from './fields.ts';
import { tryParseJson } from './json.ts';

const MAX_SECRETS = 4;
export const SHORTEST_SECRET = 16;
export const isShort = (secret: string): boolean => secret.length < SHORTEST_SECRET;
const noSecret = 'is required, and there is no default; `conclave init` writes a config with a new one';
const oneSecret = z.string({ error: noSecret }).trim().min(1, noSecret);
const secretList = z.array(z.string().trim().min(1)).min(1, noSecret).max(MAX_SECRETS);

/** Each adds a secret behind the others, for a system that maps one variable to one stored value. */
export const FURTHER_SECRET_VARIABLES = ['CONCLAVE_SECRET_1', 'CONCLAVE_SECRET_2'];

export const secretFields = {
  secret: z
    .union([oneSecret, secretList], {
      error: ({ input }) => (input === undefined ? noSecret : `expected text, or a list of 1 to ${MAX_SECRETS} texts`),
    })
    .describe('The admin secret; the same on every node. In a list, the first seals and all are accepted'),
  max_admin_failures: amount(
    20,
    'Different wrong secrets or tokens before the attempts of an address are slowed; 0 slows none',
    0,
    1000,
  ),
};

export function secretsOf({ secret }: { readonly secret: string | readonly string[] }): [string, ...string[]] {
  return [...new Set([secret].flat())] as [string, ...string[]];
}

/** A variable gives a list as JSON. A comma cannot separate, since it may be part of a secret. */
export function secretsInVariable(value: string): string | string[] {
  return secretList.safeParse(tryParseJson(value)).data ?? value;
}

/** A secret that looks like a list would otherwise lock its operator out without a word. */
export function secretWarnings(secrets: readonly string[]): string[] {
  const warnings: string[] = [];
  if (secrets.some((secret) => secret.includes(',')))
    warnings.push('The secret has a comma, and counts as one secret. Write a list as JSON: ["first", "second"]');
  if (secrets.length > 1 && secrets.some(isShort))
    warnings.push(`One of the secrets has under ${SHORTEST_SECRET} characters, and all are accepted`);
  return warnings;
}
