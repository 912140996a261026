// Budgets as the rows of a form, as the admin API lists them, and in the short form of our format.
import { isFields } from '../lib/document.ts';
import {
  type AnyLimit,
  allowanceOfParts,
  type LimitParts,
  partsOfAllowance,
  partsOfText,
  textOfParts,
} from '../limits/limit-text.ts';

export interface BudgetRow extends LimitParts {
  readonly unit: string;
}

const UNITS = ['tokens', 'usd'];

function rowOfListed(budget: unknown): BudgetRow | undefined {
  if (!isFields(budget) || typeof budget.max !== 'number') return undefined;
  return { unit: String(budget.unit), ...partsOfAllowance(budget as AnyLimit, '') };
}

function rowsOfShort([unit, texts]: [string, unknown]): (BudgetRow | undefined)[] {
  return [texts].flat().map((text) => {
    const parts = partsOfText(text, '');
    return parts && { unit, ...parts };
  });
}

/** Undefined where rows cannot hold all that is written, as with a variable. */
export function rowsOf(budgets: unknown): BudgetRow[] | undefined {
  const rows = isFields(budgets)
    ? Object.entries(budgets).flatMap(rowsOfShort)
    : [budgets ?? []].flat().map(rowOfListed);
  return rows.every((row): row is BudgetRow => row !== undefined && UNITS.includes(row.unit)) ? rows : undefined;
}

/** Undefined for no budgets. */
export function budgetsOf(rows: readonly BudgetRow[], isShort: boolean): object | undefined {
  const filled = rows.filter(({ max }) => max !== '');
  if (filled.length === 0) return undefined;
  if (!isShort) return filled.map((row) => ({ unit: row.unit, ...allowanceOfParts(row) }));
  return Object.fromEntries(
    UNITS.flatMap((unit) => {
      const texts = filled.filter((row) => row.unit === unit).map(textOfParts);
      return texts.length === 0 ? [] : [[unit, texts.length === 1 ? texts[0] : texts]];
    }),
  );
}

/** Where `budgetsOf` puts a row, for errors. */
export function pathOf(rows: readonly BudgetRow[], at: number, isShort: boolean): string {
  if (!isShort) return `budgets[${at}]`;
  const row = rows[at] as BudgetRow;
  const ofUnit = rows.filter(({ unit }) => unit === row.unit);
  return `budgets.${row.unit}${ofUnit.length > 1 ? `[${ofUnit.indexOf(row)}]` : ''}`;
}
