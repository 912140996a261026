// Checks a config against the schema that its plugin declares.
import { createRequire } from 'node:module';
import type { ErrorObject, ValidateFunction } from 'ajv';

/** No message quotes a value, which may be a secret. */
export interface ConfigIssue {
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

export type ConfigCheck = (written: unknown) => { readonly config: unknown; readonly issues: readonly ConfigIssue[] };

/** https://standardschema.dev */
interface StandardSchema {
  readonly '~standard': {
    validate(value: unknown): {
      readonly value?: unknown;
      readonly issues?: readonly { message: string; path?: readonly (PropertyKey | { key: PropertyKey })[] }[];
    };
  };
}

const MAX_ISSUES = 10;

function standardCheckOf(schema: StandardSchema): ConfigCheck {
  return (written) => {
    const result = schema['~standard'].validate(structuredClone(written));
    if (result instanceof Promise) throw new TypeError('The schema must not be async');
    const issues = (result.issues ?? []).slice(0, MAX_ISSUES).map(({ message, path = [] }) => ({
      message,
      path: path.map((step) => (typeof step === 'object' ? step.key : step)),
    }));
    return { config: result.value, issues };
  };
}

function issueOf({ instancePath, keyword, params, message = '' }: ErrorObject): ConfigIssue {
  const path = instancePath
    .split('/')
    .slice(1)
    .map((step) => (/^\d+$/.test(step) ? Number(step) : step.replaceAll('~1', '/').replaceAll('~0', '~')));
  if (keyword === 'required') return { path: [...path, params.missingProperty], message: 'is required' };
  if (keyword === 'additionalProperties') return { path: [...path, params.additionalProperty], message: 'is unknown' };
  return { path, message: keyword === 'enum' ? `must be one of ${params.allowedValues.join(', ')}` : message };
}

/** Ajv is loaded only for a plugin that has a JSON Schema. An unknown keyword is an error, since it checks nothing. */
function compile({ $schema: draft, ...schema }: Record<string, unknown>): ValidateFunction {
  const load = createRequire(import.meta.url);
  const { default: Ajv } = load(/2019|2020/.test(String(draft)) ? 'ajv/dist/2020.js' : 'ajv');
  const options = { allErrors: true, useDefaults: true, logger: false, meta: false, validateSchema: false };
  return load('ajv-formats').default(new Ajv(options)).compile(schema);
}

/** Throws for a schema that makes no sense. */
export function configCheckOf(schema: object | undefined): ConfigCheck {
  if (schema === undefined) return (written) => ({ config: structuredClone(written), issues: [] });
  if (Object(schema) !== schema) throw new TypeError('The schema must be a JSON Schema or a Standard Schema');
  if ('~standard' in schema) return standardCheckOf(schema as StandardSchema);
  const validate = compile({ ...schema });
  return (written) => {
    const config = structuredClone(written);
    return { config, issues: validate(config) ? [] : (validate.errors ?? []).slice(0, MAX_ISSUES).map(issueOf) };
  };
}
