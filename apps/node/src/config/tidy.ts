import { fieldPath, isJsonObject } from '@conclave/core';
import type { z } from 'zod';
import { elementOf, shapeOf } from './shape.ts';

/** A setting that the schema does not have. */
export interface Stray {
  readonly path: string;
  readonly value: unknown;
  readonly resembles: string | undefined;
}

/** Reads names as Tyk does, without regard to case and with null as absent, and sets aside those that are unknown. */
export function tidy(schema: z.core.$ZodType, value: unknown, strays: Stray[], path: PropertyKey[] = []): unknown {
  const element = elementOf(schema);
  if (element && Array.isArray(value)) return value.map((item, at) => tidy(element, item, strays, [...path, at]));
  const shape = shapeOf(schema);
  if (!shape || !isJsonObject(value)) return value;
  const known: Record<string, unknown> = {};
  for (const [written, child] of Object.entries(value)) {
    const name = written.toLowerCase();
    const childSchema = Object.hasOwn(shape, name) ? shape[name] : undefined;
    if (!childSchema)
      strays.push({ path: fieldPath([...path, written]), value: child, resembles: nearest(name, Object.keys(shape)) });
    else if (child !== null) known[name] = tidy(childSchema, child, strays, [...path, name]);
  }
  return known;
}

/** Whether a value asks for anything. Exported configs are full of empty and false ones. */
export function isSet(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.values(value).some(isSet) : Boolean(value);
}

export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const distances = candidates.map((candidate) => editDistance(name.slice(0, 100), candidate));
  const least = Math.min(...distances);
  return least <= Math.min(2, name.length / 2) ? candidates[distances.indexOf(least)] : undefined;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((row[j] ?? 0) + Number(a[i] !== b[j]), (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}
