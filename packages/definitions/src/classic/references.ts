import { ConclaveError, fieldPath, isJsonObject } from '@conclave/core';
import type { Dialect } from '../model/index.ts';

const REFERENCE = /(?<![\w+.-])(env|secrets|vault|consul):\/\/([\w./-]+)/g;

function mayRefer(value: unknown): boolean {
  if (typeof value === 'string') return value.search(REFERENCE) >= 0;
  return typeof value === 'object' && value !== null && Object.values(value).some(mayRefer);
}

/** Puts in what `env://NAME` and `secrets://NAME` stand for on this node. The stored document keeps the references. */
export function withReferences(value: unknown, dialect: Dialect, path: readonly PropertyKey[] = []): unknown {
  if (!mayRefer(value)) return value;
  const inner = (child: unknown, step: PropertyKey): unknown => withReferences(child, dialect, [...path, step]);
  if (Array.isArray(value)) return value.map(inner);
  if (isJsonObject(value))
    return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, inner(child, name)]));
  if (typeof value !== 'string') return value;
  return value.replace(REFERENCE, (_whole, source: string, written: string) => {
    if (source !== 'env' && source !== 'secrets')
      throw new ConclaveError('unsupported_definition', `${fieldPath(path)} (${source}://)`);
    const [name = '', rest = ''] = written.split(/(?=\/)(.*)/);
    const found = dialect.referred?.(source, name);
    if (found === undefined)
      throw new ConclaveError('invalid_definition', `${fieldPath(path)}: ${source}://${name} is not set`);
    return found + rest;
  });
}
