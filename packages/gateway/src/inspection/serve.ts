// Runs in the inspection thread.
import type { MessagePort } from 'node:worker_threads';
import { atOnce, ConclaveError, type JsonObject } from '@conclave/core';
import { Expression } from '@conclave/definitions';
import { bodyCheckOf } from '../json-schema/body-check.ts';
import { OFF_EVENT_LOOP, withBudget } from '../json-schema/budget.ts';
import { validationsIn } from '../openapi/validation.ts';
import { MAX_VARIABLE_LENGTH } from '../variables/request-variables.ts';
import { jsonIn, MAX_INLINE_BYTES } from './body.ts';
import { requestPartsOf } from './parts.ts';
import type { ResultMessage, Results, Task, TaskMessage } from './tasks.ts';

type Work = (message: TaskMessage, body: Buffer) => Promise<Results[keyof Results]>;

/** Patterns may take long on a large body, so only the task's deadline ends them. */
const UNLIMITED = { ...OFF_EVENT_LOOP, backtrackingMs: 2 ** 30 };
const budgetFor = (body: Buffer): typeof UNLIMITED => (body.length > MAX_INLINE_BYTES ? UNLIMITED : OFF_EVENT_LOOP);

function workOn(kind: Task['kind'], subject: JsonObject): Work {
  if (kind === 'schema') {
    const check = bodyCheckOf(subject);
    return async ({ bounds }, body) => atOnce(withBudget(budgetFor(body), check(atOnce(jsonIn(body, bounds)))));
  }
  if (kind === 'operation') {
    const validationOf = validationsIn(subject);
    return ({ task, bounds }, body) => {
      const { method, template, head } = task as Extract<Task, { kind: 'operation' }>;
      const parts = requestPartsOf(head, bounds, {
        read: async () => body,
        maxBytes: Infinity,
        run: async (steps) => atOnce(withBudget(budgetFor(body), steps)),
      });
      return validationOf(method, template).errorIn(parts);
    };
  }
  return async ({ task }, body) => {
    const text = new TextDecoder().decode(body);
    // A longer match cannot be used as a variable, and one character too many says so.
    const cut = (match: string[]): string[] => match.map((group) => group.slice(0, MAX_VARIABLE_LENGTH + 1));
    const { searches } = task as Extract<Task, { kind: 'search' }>;
    return searches.map(({ pattern, max }) => new Expression(pattern).all(text, max).map(cut));
  };
}

export function serveInspections(port: MessagePort): void {
  const known = new Map<number | undefined, Work>();
  const report = (message: ResultMessage): void => port.postMessage(message);
  let json = '';
  port.on('message', async (message: TaskMessage | string) => {
    if (typeof message === 'string') {
      json += message;
      return;
    }
    const { task, subject, forget, body } = message;
    known.delete(forget);
    const work = known.get(subject) ?? workOn(task.kind, JSON.parse(json));
    known.set(subject, work);
    json = '';
    report('begun');
    try {
      report({ result: await work(message, Buffer.from(body.buffer, body.byteOffset, body.length)) });
    } catch (error) {
      if (!(error instanceof ConclaveError)) throw error;
      report({ code: error.code, detail: error.detail });
    }
  });
}
