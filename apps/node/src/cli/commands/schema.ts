import { jsonSchemaOf, type SchemaKind } from '../files/schemas.ts';
import { sayJson } from '../output.ts';

export function printSchema(kind: SchemaKind): void {
  sayJson(jsonSchemaOf(kind));
}
