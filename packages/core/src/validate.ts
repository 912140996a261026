import { z } from 'zod';
import { ConclaveError, type ErrorCode, messageOf } from './errors/index.ts';

const MAX_ISSUES_NAMED = 10;

/** `['proxy', 'target_list', 2]` as `proxy.target_list[2]`. */
export function fieldPath(path: readonly PropertyKey[]): string {
  return path.map((step, at) => (typeof step === 'number' ? `[${step}]` : `${at ? '.' : ''}${String(step)}`)).join('');
}

function describe(issue: z.core.$ZodIssue): string {
  const message = issue.message
    .replace(/^Invalid input: expected \w+, received undefined$/, 'is required')
    .replace(/^Invalid (input|option): /, '');
  return issue.path.length > 0 ? `${fieldPath(issue.path)}: ${message}` : message;
}

/** Parses `value` with `schema`, or throws `code` naming the invalid fields. Values are never quoted. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, code: ErrorCode): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new ConclaveError(code, result.error.issues.slice(0, MAX_ISSUES_NAMED).map(describe).join('; '));
}

/** A transform that reports what `parse` throws as an error of the field. */
export function parsedBy<Value, Written = string>(
  parse: (written: Written) => Value,
): (written: Written, context: z.RefinementCtx) => Value {
  return (written, context) => {
    try {
      return parse(written);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
      return z.NEVER;
    }
  };
}
