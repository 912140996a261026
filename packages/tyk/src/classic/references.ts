import { ConclaveError, fieldPath, hasCode, isJsonObject, type JsonObject, messageOf } from '@conclave/core';
import type { CompatOptions } from '../compat.ts';

type Path = readonly PropertyKey[];

/** As in Tyk, the name of a file runs to the end of the text. */
const REFERENCE = /(?<![A-Za-z\d+])(?:(env|secrets|vault|consul):\/\/([\w./-]*)|(file):\/\/([^"]*))/g;
/** In these fields, `file:///` is ordinary text and not a reference. */
const PROSE = /^(body|data|name|schema|config_data)$/i;

function mayRefer(value: unknown): boolean {
  if (typeof value === 'string') return value.includes('://') && value.search(REFERENCE) >= 0;
  if (Array.isArray(value)) return value.some(mayRefer);
  return isJsonObject(value) && Object.keys(value).some((name) => mayRefer(name) || mayRefer(value[name]));
}

function resolve(source: string, written: string, compat: CompatOptions): string {
  if (source !== 'env' && source !== 'secrets' && source !== 'file')
    throw new ConclaveError('unsupported_definition', `${source}://`);
  const [name = '', rest = ''] = source === 'file' ? [written] : written.split(/(?=\/)(.*)/);
  const found = compat.referred?.(source, name);
  if (found === undefined) throw new Error(`${source}://${name.slice(0, 200)} is not set`);
  if (found.search(REFERENCE) === 0) throw new Error(`${source}://${name} holds another reference`);
  return found + rest;
}

function resolveText(text: string, compat: CompatOptions, path: Path): string {
  try {
    return text.replace(REFERENCE, (whole, source = 'file', name?: string, _file?: string, file = '') =>
      file.startsWith('/') && path.some((step) => PROSE.test(String(step)))
        ? whole
        : resolve(source, name ?? file, compat),
    );
  } catch (error) {
    throw hasCode(error, 'unsupported_definition')
      ? new ConclaveError(error.code, `${fieldPath(path)} (${error.detail})`)
      : new ConclaveError('invalid_definition', `${fieldPath(path)}: ${messageOf(error)}`);
  }
}

/** Resolves `env://`, `secrets://` and `file://` on this node. The stored document keeps the references. */
export function withReferences(value: unknown, compat: CompatOptions, path: Path = []): unknown {
  if (!mayRefer(value)) return value;
  if (typeof value === 'string') return resolveText(value, compat, path);
  const inner = (child: unknown, step: PropertyKey): unknown => withReferences(child, compat, [...path, step]);
  if (Array.isArray(value)) return value.map(inner);
  return Object.fromEntries(
    Object.entries(value as JsonObject).map(([name, child]) => [inner(name, name), inner(child, name)]),
  );
}

/** As `withReferences`, for one field of a document. */
export function withReferencesIn<Document>(document: Document, field: string, compat: CompatOptions): Document {
  if (!isJsonObject(document) || !mayRefer(document[field])) return document;
  return { ...document, [field]: withReferences(document[field], compat, [field]) };
}
