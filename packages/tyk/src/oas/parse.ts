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
import { type DescribedOperation, literalPattern, operationsOf } from '@conclave/gateway';
import { Field } from '../classic/field.ts';
import { foldName } from '../classic/go-json.ts';
import { withReferences, withReferencesIn } from '../classic/references.ts';
import { fieldsAsked } from '../classic/unsupported.ts';
import type { CompatOptions } from '../compat.ts';
import { type Extension, type OperationRules, oasApiSchemaWithoutRules, operationSchema } from './extension.ts';
import { TYK_EXTENSION } from './names.ts';
import { type Security, securityOf } from './security.ts';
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
    const errors = ((error as ConclaveError).detail ?? '').split('; ');
    const named = errors.map((problem) => (/^[\w.[\]]+: /.test(problem) ? `${at}.${problem}` : `${at}: ${problem}`));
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

/** Tyk takes an operation's path for a regular expression. Without `compat`, references to secrets stay as written. */
export function* parseOas(written: JsonObject, compat?: CompatOptions): Steps<Parsed> {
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

export function strayAmong(document: JsonObject, operations: readonly DescribedOperation[]): string[] {
  const ids = new Set<string>();
  for (const { id, writtenId } of operations) ids.add(id).add(writtenId);
  return Object.keys(objectAt(document, ...RULES)).filter((id) => !ids.has(id));
}

/** The ids in `middleware.operations` that no operation has, and whose rules therefore apply to nothing. */
export function strayOperationIds(document: JsonObject): string[] {
  return strayAmong(document, atOnce(operationsOf(document)));
}

export interface RuledOperation extends DescribedOperation {
  /** Its path as the path of a rule. */
  readonly pattern: string;
  readonly rules: OperationRules | undefined;
}

export function operationsWith(operations: readonly RuledOperation[], name: keyof OperationRules): RuledOperation[] {
  return operations.filter(({ rules }) => rules?.[name].enabled);
}
