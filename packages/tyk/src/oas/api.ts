import {
  atOnce,
  ConclaveError,
  fieldPath,
  type JsonObject,
  mapSteps,
  objectAt,
  type Steps,
  validate,
  withValue,
} from '@conclave/core';
import { type Api, type Warning, withWarnings } from '@conclave/definitions';
import { type DescribedOperation, literalPattern, operationsOf, unresolvedIn } from '@conclave/gateway';
import { readClassicForm } from '../classic/api.ts';
import { foldName } from '../classic/go-json.ts';
import { withReferences, withReferencesIn } from '../classic/references.ts';
import { fieldsAsked } from '../classic/unsupported.ts';
import type { CompatOptions } from '../compat.ts';
import { Field } from '../review/fields.ts';
import { classicFields } from './classic-form.ts';
import { extendedPaths, type RuledOperation } from './endpoints.ts';
import { type Extension, type OperationRules, oasApiSchemaWithoutRules, operationSchema } from './extension.ts';
import { inOasTerms } from './field-names.ts';
import { TYK_EXTENSION } from './names.ts';
import { LISTS, readOperationLists, readOperations } from './operations.ts';
import { completeAuth } from './requirements.ts';
import { type Security, securityOf } from './security.ts';
import { securityWarnings } from './security-warnings.ts';
import { unsupportedOas, unsupportedRules } from './unsupported.ts';

const RULES = [TYK_EXTENSION, 'middleware', 'operations'];

interface Parsed {
  readonly extension: Extension;
  readonly operations: readonly RuledOperation[];
  readonly security: Security;
}

/** As in Go, names match in any letter case. A null stands for no field, so it must not hide another spelling. */
function rulesField(document: JsonObject): Field {
  const named = (parent: Field, name: string): Field =>
    parent.members().find((each) => each.value !== undefined && foldName(each.name) === name) ?? parent.at(name);
  return named(named(new Field(document).at(TYK_EXTENSION), 'middleware'), 'operations');
}

function rulesOf(id: string, written: unknown): OperationRules {
  try {
    return validate(operationSchema, written ?? {}, 'invalid_definition');
  } catch (error) {
    const at = fieldPath([...RULES, id]);
    const faults = ((error as ConclaveError).detail ?? '').split('; ');
    const named = faults.map((fault) => (/^[\w.[\]]+: /.test(fault) ? `${at}.${fault}` : `${at}: ${fault}`));
    throw new ConclaveError('invalid_definition', named.join('; '));
  }
}

/** `operations` holds the rules of operations by id. */
function* rejectUnsupportedIn(document: JsonObject, operations: JsonObject): Steps<void> {
  const ofRules = yield* mapSteps(Object.keys(operations), (id) =>
    unsupportedRules(operations[id], [...RULES, id], operations),
  );
  const fields = [...fieldsAsked(unsupportedOas, document), ...ofRules.flat().map(fieldPath)];
  if (fields.length > 0) throw new ConclaveError('unsupported_definition', fields.join(', '));
}

/** Tyk takes an operation's path for a regular expression. Without `dialect`, references to secrets stay as written. */
function* parse(written: JsonObject, compat?: CompatOptions): Steps<Parsed> {
  const { path: place, value } = rulesField(written);
  const all = objectAt(value);
  if (compat) yield* rejectUnsupportedIn(written, all);
  const rest = all === value ? withValue(written, place.map(String), {}) : written;
  const document = compat ? withReferencesIn(rest, TYK_EXTENSION, compat) : rest;
  const extension = validate(oasApiSchemaWithoutRules, document, 'invalid_definition')[TYK_EXTENSION];
  const rules = new Map<string, OperationRules>();
  for (const id of Object.keys(all)) {
    rules.set(id, rulesOf(id, compat ? withReferences(all[id], compat, [...RULES, id]) : all[id]));
    yield;
  }
  const operations = yield* mapSteps(yield* operationsOf(written), (operation) => ({
    ...operation,
    pattern: compat?.tykRules === false ? literalPattern(operation.path) : operation.path,
    rules: rules.get(operation.id) ?? rules.get(operation.writtenId),
  }));
  return { extension, operations, security: yield* securityOf(written, extension.server.authentication, operations) };
}

function strayAmong(document: JsonObject, operations: readonly DescribedOperation[]): string[] {
  const ids = new Set<string>();
  for (const { id, writtenId } of operations) ids.add(id).add(writtenId);
  return Object.keys(objectAt(document, ...RULES)).filter((id) => !ids.has(id));
}

/** The ids in `middleware.operations` that no operation has, and whose rules therefore apply to nothing. */
export function strayOperationIds(document: JsonObject): string[] {
  return strayAmong(document, atOnce(operationsOf(document)));
}

/** What Tyk's classic routes show of an OAS definition, and what it keeps in a file beside it. */
export function* classicFormInSteps(document: JsonObject): Steps<JsonObject> {
  try {
    const { extension, operations, security } = yield* parse(document);
    return { ...classicFields(extension, security, yield* extendedPaths(operations)), is_oas: true };
  } catch (error) {
    if (!(error instanceof ConclaveError)) throw error;
    // A later release may have stored what this one cannot read.
    return { api_id: objectAt(document, TYK_EXTENSION, 'info').id, is_oas: true, active: false };
  }
}

export function classicFormOf(document: JsonObject): JsonObject {
  return atOnce(classicFormInSteps(document));
}

/** The lists, on which an import may put every operation, are read apart and in steps. */
function* readClassicPart({ extension, operations, security }: Parsed, compat: CompatOptions): Steps<Api> {
  const classic = classicFields(extension, security, yield* extendedPaths(operations, Object.keys(LISTS)));
  try {
    return readClassicForm(classic, compat);
  } catch (error) {
    throw error instanceof ConclaveError
      ? new ConclaveError(error.code, inOasTerms(error.detail ?? '', operations))
      : error;
  }
}

/** Reads a Tyk OAS definition. Throws `invalid_definition` or `unsupported_definition`, naming the fields. */
export function* readOasInSteps(document: JsonObject, compat: CompatOptions): Steps<Api> {
  const parsed = yield* parse(document, compat);
  const { extension, operations, security } = parsed;
  // Tyk passes over a misspelt id, and its users' files have such.
  const [stray] = compat.tykRules ? [] : strayAmong(document, operations);
  if (stray !== undefined)
    throw new ConclaveError('invalid_definition', `${fieldPath([...RULES, stray])}: no operation has this operationId`);
  const api = yield* readClassicPart(parsed, compat);
  const matching = {
    compat,
    ignoreCase: compat.ignoreEndpointCase || extension.middleware.global.ignoreCase.enabled,
  };
  const { authentication } = extension.server;
  const warnings: Warning[] = [
    ...securityWarnings(document, authentication, operations, security),
    ...(yield* unresolvedIn(document)).map(({ path, message }) => ({ path, message: `is not read (${message})` })),
  ];
  const lists = { ...api.rules.lists, ...(yield* readOperationLists(operations, matching)) };
  const read = {
    ...api,
    auth: yield* completeAuth(api.auth, security, authentication),
    rules: { ...api.rules, lists },
    operations: yield* readOperations(document, operations, matching, warnings),
  };
  return withWarnings(read, warnings);
}

export function readOasApi(document: JsonObject, compat: CompatOptions): Api {
  return atOnce(readOasInSteps(document, compat));
}
