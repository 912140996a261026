export { classicFormOf, readOasApi, strayOperationIds } from './api.ts';
export { isOas, openApiSchema, TYK_EXTENSION, withValue } from './document.ts';
export { oasApiSchema } from './extension.ts';
export { type ImportOptions, importOpenApi, withExtension } from './import.ts';
