import type { Template, Variable } from '@conclave/definitions';

const VARIABLE =
  /\$(?:tyk_(context|meta)|secret_(conf|env|vault|consul|file))\.([\w.-]+|(?<=(?:vault|consul|file)\.))|\$(\d+)/g;

/** Throws for a secret from a store that is not supported. */
export function parseTemplate(text: string, withGroups = false): Template {
  const parts: (string | Variable)[] = [];
  let start = 0;
  for (const { 0: whole, 1: ofRequest, 2: secret, 3: name, 4: group, index } of text.matchAll(VARIABLE)) {
    if (group !== undefined && !withGroups) continue;
    if (secret && secret !== 'conf' && secret !== 'env') {
      throw new Error(`$secret_${secret} is not supported; use $secret_conf, $secret_env or file://`);
    }
    const source = (ofRequest ?? secret ?? 'group') as Variable['source'];
    parts.push(text.slice(start, index), { source, name: name ?? group ?? '' });
    start = index + whole.length;
  }
  return [...parts, text.slice(start)].filter((part) => part !== '');
}
