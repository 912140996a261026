import type { Document } from '../lib/document.ts';
import { rowsOf } from './budget-rows.ts';

export const METERING_NAMES = ['budgets', 'max_in_flight', 'models', 'thresholds'];

/** A document may have a variable, or another way of writing, in place of any of them. */
export const fitsMeteringForm = ({ budgets, max_in_flight, models, thresholds }: Document): boolean =>
  rowsOf(budgets) !== undefined &&
  typeof (max_in_flight ?? 0) === 'number' &&
  [models, thresholds].every((list) => Array.isArray(list ?? []));
