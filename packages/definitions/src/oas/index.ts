export { classicFormInSteps, classicFormOf, readOasApi, readOasInSteps, strayOperationIds } from './api.ts';
export { isOas, objectAt, openApiSchema, pointedAt, TYK_EXTENSION, withValue } from './document.ts';
export { oasApiSchema } from './extension.ts';
export { hasSecurity, type ImportOptions, importInSteps, importOpenApi, withExtension } from './import.ts';
export { rulesLost } from './lost-rules.ts';
export { type Role, refuseUnresolved, roleOf } from './references.ts';
export { asOpenApi, isSwagger } from './swagger.ts';
export { validationsIn } from './validation.ts';
