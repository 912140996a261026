// Compiles a JSON Schema that is not part of an OpenAPI description.
import { isJsonObject, type JsonObject } from '@conclave/core';
import { LINK, SchemaCompiler, type SchemaSteps } from './compiler.ts';
import { mapSubschemas, modernSchema, subschemasOf } from './keywords.ts';

/** With these keywords the target of a `$ref` depends on its position, and only Ajv can resolve it. */
const SCOPED = /^(?:\$id|\$(?:dynamic|recursive)\w+|unevaluated\w+)$/;

function isScoped(schema: JsonObject): boolean {
  return Object.keys(schema).some((keyword) => SCOPED.test(keyword)) || subschemasOf(schema).some(isScoped);
}

function targetOf(root: JsonObject, reference: unknown): JsonObject | undefined {
  if (typeof reference !== 'string' || !/^#(?:\/(?:definitions|\$defs)\/[\w.-]+)?$/.test(reference)) return undefined;
  const [, group, name = ''] = reference.split('/');
  const holder = group ? root[group] : { '': root };
  const target = isJsonObject(holder) && Object.hasOwn(holder, name) ? holder[name] : undefined;
  return isJsonObject(target) ? target : undefined;
}

/** Undefined unless every reference can be a link, whose results are cached. */
function linked(compiler: SchemaCompiler, { $id: _id, ...root }: JsonObject): JsonObject | undefined {
  const references = (schema: JsonObject): unknown[] => [
    ...('$ref' in schema ? [schema.$ref] : []),
    ...subschemasOf(schema).flatMap(references),
  ];
  const all = new Set(references(root));
  if (all.size === 0 || isScoped(root) || ![...all].every((each) => targetOf(root, each))) return undefined;
  const links = new Map(
    [...all].map((each) => [each, compiler.link(() => relink(targetOf(root, each) as JsonObject))]),
  );
  function relink({ $ref, $defs: _defs, definitions: _definitions, ...own }: JsonObject): JsonObject {
    return { ...mapSubschemas(own, relink), ...($ref !== undefined && { [LINK]: links.get($ref) }) };
  }
  return relink(root);
}

/** Throws for a schema that makes no sense. */
export function bodyCheckOf(written: unknown): SchemaSteps {
  const isRecent = isJsonObject(written) && /2019-09|2020-12/.test(String(written.$schema));
  const compiler = new SchemaCompiler(isRecent ? '2020-12' : 'draft-07');
  const schema = modernSchema(written);
  const check = compiler.compile((isJsonObject(schema) && linked(compiler, schema)) || schema);
  compiler.compileLinks();
  return check;
}
