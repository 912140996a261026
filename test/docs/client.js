// The generated part of `conclave/client`.
import openapiTypeScript, { astToString } from 'openapi-typescript';

const HEADER = '// `npm run docs` writes this file from the OpenAPI document.\n\n';

/** The generator reads `not: {}` as `unknown`, and an empty `enum` as the `never` that it is. */
const withNever = (_name, value) =>
  JSON.stringify(value?.not) === '{}' ? { ...value, not: undefined, enum: [] } : value;

export async function clientTypes(document) {
  const source = JSON.parse(JSON.stringify(document), withNever);
  // The client throws errors, so their responses would be most of the file and of no use.
  for (const { responses } of Object.values(source.paths).flatMap(Object.values))
    for (const status of Object.keys(responses)) if (status >= 400) delete responses[status];
  const options = { defaultNonNullable: false, emptyObjectsUnknown: true, silent: true };
  return HEADER + astToString(await openapiTypeScript(source, options));
}

export function clientTables({ paths }, catalogue) {
  const retries = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { 'x-conclave-retry': retry }]) =>
      retry ? `  '${method.toUpperCase()} ${path}': '${retry}',` : [],
    ),
  );
  const statuses = Object.entries(catalogue).map(([code, { status }]) => `  ${code}: ${status},`);
  const tableOf = (name, rows) => `export const ${name} = {\n${rows.sort().join('\n')}\n} as const;\n`;
  return `${HEADER}${tableOf('RETRIES', retries)}\n${tableOf('ERROR_STATUSES', statuses)}`;
}
