import { ConclaveError, type JsonObject, validate } from '@conclave/core';
import { readClassicForm } from '../classic/api.ts';
import { withReferencesIn } from '../classic/references.ts';
import { refuse } from '../classic/unenforced.ts';
import type { Api, Dialect } from '../model/index.ts';
import { classicFields } from './classic-form.ts';
import { objectAt, operationsOf, TYK_EXTENSION } from './document.ts';
import type { RuledOperation } from './endpoints.ts';
import { type Extension, oasApiSchema } from './extension.ts';
import { inOasTerms } from './field-names.ts';
import { literalPattern, readOperations, verdictsOf } from './operations.ts';
import { completeAuth } from './security.ts';
import { unenforcedOas } from './unenforced.ts';

/** Tyk takes an operation's path for a regular expression. */
function parse(document: JsonObject, asTyk: boolean): [Extension, RuledOperation[]] {
  const extension = validate(oasApiSchema, document, 'invalid_definition')[TYK_EXTENSION];
  const rules = new Map(Object.entries(extension.middleware.operations));
  const operations = operationsOf(document).map((operation) => ({
    ...operation,
    pattern: asTyk ? operation.path : literalPattern(operation.path),
    rules: rules.get(operation.id),
  }));
  return [extension, operations];
}

/** The ids in `middleware.operations` that no operation has, and whose rules therefore apply to nothing. */
export function strayOperationIds(document: JsonObject): string[] {
  const ids = new Set(operationsOf(document).map(({ id }) => id));
  return Object.keys(objectAt(document, TYK_EXTENSION, 'middleware', 'operations')).filter((id) => !ids.has(id));
}

/** What Tyk's classic routes show of an OAS definition, and what it keeps in a file beside it. */
export function classicFormOf(document: JsonObject): JsonObject {
  try {
    return { ...classicFields(document, ...parse(document, true)), is_oas: true };
  } catch (error) {
    if (!(error instanceof ConclaveError)) throw error;
    // A later release may have stored what this one cannot read.
    return { api_id: objectAt(document, TYK_EXTENSION, 'info').id, is_oas: true, active: false };
  }
}

/** Reads a Tyk OAS definition. Throws `invalid_definition` or `unsupported_definition`, naming the fields. */
export function readOasApi(written: JsonObject, dialect: Dialect): Api {
  refuse(unenforcedOas, written, 'unsupported_definition');
  const document = withReferencesIn(written, TYK_EXTENSION, dialect);
  const [extension, operations] = parse(document, dialect.tykRules);
  // Tyk passes over a misspelt id, and its users' files have such.
  const [stray] = dialect.tykRules ? [] : strayOperationIds(document);
  if (stray !== undefined) {
    throw new ConclaveError(
      'invalid_definition',
      `${TYK_EXTENSION}.middleware.operations.${stray}: no operation has this operationId`,
    );
  }
  const classic = classicFields(document, extension, operations);
  let api: Api;
  try {
    api = readClassicForm(classic, dialect);
  } catch (error) {
    throw error instanceof ConclaveError
      ? new ConclaveError(error.code, inOasTerms(error.detail ?? '', operations))
      : error;
  }
  const matching = {
    dialect,
    ignoreCase: dialect.ignoreEndpointCase || extension.middleware.global.ignoreCase.enabled,
  };
  const { lists } = api.rules;
  const entries =
    dialect.tykRules || lists.entries.length === 0 ? lists.entries : verdictsOf(operations, matching, lists.closed);
  return {
    ...api,
    auth: completeAuth(api.auth, document, extension.server.authentication),
    rules: { ...api.rules, lists: { ...lists, entries } },
    operations: readOperations(document, operations, matching),
  };
}
