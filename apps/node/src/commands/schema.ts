import { sayJson } from '../cli/output.ts';
import { jsonSchemaOf, type SchemaKind } from '../files/schemas.ts';

export function printSchema(kind: SchemaKind): void {
  sayJson(jsonSchemaOf(kind));
}
