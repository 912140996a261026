// The `pattern` of a JSON Schema. RE2 runs it in linear time if it can, and otherwise the built-in engine under a time
// limit.
import { createContext, Script } from 'node:vm';
import { RE2JS } from 're2js';
import { beforeMatch, currentBudget, leaveEventLoop } from './budget.ts';

export interface SchemaPattern {
  test(text: string): boolean;
  toString(): string;
}

const MAX_RUNS = 4;
/** Other languages give these a meaning, and JavaScript without the `u` flag takes them for plain letters. */
const FOREIGN_ESCAPE = /(?<!\\)(?:\\\\)*\\[pPAZzhHQGRX]/;
const NEEDS_LIMIT = new Error('A pattern that backtracks was run with no time limit');

let isLimited = false;
let runner: { script: Script; context: { work?: (() => unknown) | undefined } } | undefined;

function attempt<Value>(make: () => Value): Value | undefined {
  try {
    return make();
  } catch {
    return undefined;
  }
}

/** Undefined if neither engine can parse `source`. The pattern must be tested within `withPatternLimit`. */
export function schemaPatternOf(source: string): SchemaPattern | undefined {
  const linear = attempt(() => RE2JS.compile(RE2JS.translateRegExp(source)));
  if (linear) {
    const size = linear.programSize();
    const test = (text: string): boolean => {
      beforeMatch(text.length, size);
      return linear.test(text);
    };
    return { test, toString: () => source };
  }
  const builtIn =
    attempt(() => new RegExp(source, 'u')) ??
    (FOREIGN_ESCAPE.test(source) ? undefined : attempt(() => new RegExp(source)));
  if (!builtIn) return undefined;
  return {
    test(text) {
      if (!isLimited) throw NEEDS_LIMIT;
      return builtIn.test(text);
    },
    toString: () => source,
  };
}

function runLimited<Result>(work: () => Result): Result | undefined {
  runner ??= { script: new Script('work()'), context: createContext({}) };
  runner.context.work = work;
  isLimited = true;
  try {
    return runner.script.runInContext(runner.context, { timeout: currentBudget().backtrackingMs });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    isLimited = false;
    runner.context.work = undefined;
  }
}

/**
 * Gives undefined if `work` ran out of time. The limit costs a thread, so `work` first runs without, and starts anew
 * if it meets a pattern that needs one. It may be stopped anywhere, and so must leave nothing half done.
 */
export function withPatternLimit(work: () => boolean): boolean | undefined {
  try {
    return work();
  } catch (error) {
    if (error !== NEEDS_LIMIT) throw error;
  }
  for (let runs = 1; ; runs++) {
    const before = process.cpuUsage();
    const result = runLimited(work);
    if (result !== undefined) return result;
    leaveEventLoop();
    const { user, system } = process.cpuUsage(before);
    // The limit goes by the clock, and a busy machine may have given this process little of that time.
    if (runs === MAX_RUNS || (user + system) / 1000 > currentBudget().backtrackingMs / 2) return undefined;
  }
}
