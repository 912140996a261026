import { parsedBy } from '@conclave/core';
import { z } from 'zod';

const UNIT_MS: Readonly<Record<string, number>> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
};
const PART = /(\d+(?:\.\d*)?|\.\d+)(ns|us|µs|ms|s|m|h)/g;

function parseDuration(text: string): number {
  if (text !== '0' && text.replace(PART, '') !== '') throw new Error('must be a duration such as 500ms or 1m30s');
  return [...text.matchAll(PART)].reduce((ms, [, count, unit = '']) => ms + Number(count) * (UNIT_MS[unit] ?? 0), 0);
}

/** A duration as Go writes it, in milliseconds. */
export const durationField = z.string().max(64).default('').transform(parsedBy(parseDuration)).transform(Math.ceil);
