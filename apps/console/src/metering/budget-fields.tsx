import type { VNode } from 'preact';
import { useTyped } from '../lib/typed.ts';
import { QUOTA_PERIODS } from '../limits/limit-fields.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { Field, type Options, useControl } from '../ui/field.tsx';
import { type BudgetRow, budgetsOf, pathOf, rowsOf } from './budget-rows.ts';

const MAX_BUDGETS = 8;
const NEW_ROW: BudgetRow = { unit: 'usd', max: '', period: 'month', mode: '' };

const UNITS: Options = [
  ['usd', 'Dollars'],
  ['tokens', 'Tokens'],
];

const MODES: Options = [
  ['', 'Hard'],
  ['grace', 'Hard, with grace'],
  ['soft', 'Soft'],
];

const HINT =
  'A hard budget rejects what does not fit; a soft one only counts the excess. With grace, a hard one still admits requests while the store is away.';

/** A Tyk policy holds these fields under its extension. */
export const pathsOf = (path: string): string[] => [path, `x-conclave.${path}`];

export interface BudgetFieldsProps {
  readonly value: unknown;
  /** Writes `{usd: 20/month}`, and not the admin API's list. */
  readonly isShort: boolean;
  onChange(value: unknown): void;
}

export function BudgetFields({ value, isShort, onChange }: BudgetFieldsProps): VNode {
  const [rows, change] = useTyped<readonly BudgetRow[]>(
    value,
    (budgets) => rowsOf(budgets) ?? [],
    (typed) => budgetsOf(typed, isShort),
    onChange,
  );
  const hint = rows.length > 0 ? HINT : undefined;
  const { attributes, notes } = useControl({ label: 'The list', name: 'budgets', paths: pathsOf('budgets'), hint });
  function fieldsOf(row: BudgetRow, at: number): VNode {
    const part = (name: keyof BudgetRow) => ({
      name: `budget_${at}_${name}`,
      value: row[name],
      onInput: (text: string) => change(rows.with(at, { ...row, [name]: text })),
    });
    const label = `Budget ${at + 1}`;
    return (
      <div key={at} class="budget">
        <div class="columns">
          <Field
            {...part('max')}
            label={label}
            paths={pathsOf(pathOf(rows, at, isShort))}
            type={row.unit === 'usd' ? 'decimal' : 'count'}
            required
          />
          <Field {...part('unit')} label={`${label} unit`} options={UNITS} />
          <Field {...part('period')} label={`${label} period`} options={QUOTA_PERIODS} />
          <Field {...part('mode')} label={`${label} kind`} options={MODES} />
        </div>
        <IconButton icon="close" label={`Remove budget ${at + 1}`} onClick={() => change(rows.toSpliced(at, 1))} />
      </div>
    );
  }
  return (
    <fieldset class="field" tabIndex={-1} {...attributes}>
      <legend>Budgets</legend>
      {rows.map(fieldsOf)}
      {notes}
      {rows.length < MAX_BUDGETS && (
        <div>
          <Button onClick={() => change([...rows, NEW_ROW])}>Add a budget</Button>
        </div>
      )}
    </fieldset>
  );
}
