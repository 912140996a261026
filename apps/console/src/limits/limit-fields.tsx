import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { count } from '../lib/format.ts';
import { Field, type Options } from '../ui/field.tsx';
import type { LimitParts } from './limit-text.ts';

const NAMES: Readonly<Record<string, string>> = { s: 'second', min: 'minute', h: 'hour', day: 'day' };
const RATE_PERIODS: Options = Object.entries(NAMES).map(([period, name]) => [period, `per ${name}`]);

export const QUOTA_PERIODS: Options = [
  ['month', 'per UTC month'],
  ['h', 'per hour'],
  ['day', 'per day'],
  ['7d', 'per 7 days'],
  ['ever', 'in all'],
];

const WINDOWS: Options = [
  ['', 'Refills evenly'],
  ['fixed', 'Fixed window'],
];

const QUOTA_MODES: Options = [
  ['', 'Reject'],
  ['soft', 'Allow, and count'],
];

export interface LimitFieldsProps {
  readonly value: LimitParts;
  readonly hint?: string;
  /** False where the definition's format has no fixed window. */
  readonly mayBeFixed?: boolean;
  onChange(value: LimitParts): void;
}

/** What really gets through, which is not what the two numbers suggest. */
function effectOf({ max, period, mode }: LimitParts, mayBeFixed: boolean): string | undefined {
  const [most, span] = [Number(max), NAMES[period]];
  if (!(Number.isInteger(most) && most > 0)) return undefined;
  return mode === 'fixed'
    ? `At most ${count(most)} pass in a window of ${span ? `one ${span}` : period}, which starts with its first request. The next window may follow at once.`
    : `${count(most)} may come at once, and the rate then refills evenly, so up to ${count(2 * most - 1)} pass in the first ${span ?? period}.${mayBeFixed ? ` For no more than ${count(most)}, choose a fixed window.` : ''}`;
}

/** Keeps the period that was chosen while the number is empty, when the parent has no limit to hold it in. */
function useParts({ value, onChange }: LimitFieldsProps): [LimitParts, (change: Partial<LimitParts>) => void] {
  const [last, setLast] = useState(value);
  const parts = value.max === '' ? { ...last, max: '' } : value;
  function change(changes: Partial<LimitParts>): void {
    setLast({ ...parts, ...changes });
    onChange({ ...parts, ...changes });
  }
  return [parts, change];
}

export function RateFields(props: LimitFieldsProps): VNode {
  const [parts, change] = useParts(props);
  const { mayBeFixed = true } = props;
  return (
    <div class="field">
      <div class="columns three">
        <Field
          label="Rate limit"
          name="rate_limit"
          type="count"
          placeholder="Unlimited"
          value={parts.max}
          onInput={(max) => change({ max })}
        />
        <Field
          label="Rate period"
          name="rate_period"
          options={RATE_PERIODS}
          value={parts.period}
          onInput={(period) => change({ period })}
        />
        <Field
          label="Counted as"
          name="rate_mode"
          options={mayBeFixed ? WINDOWS : WINDOWS.slice(0, 1)}
          value={parts.mode}
          onInput={(mode) => change({ mode })}
        />
      </div>
      <small>{[props.hint, effectOf(parts, mayBeFixed)].filter(Boolean).join(' ')}</small>
    </div>
  );
}

export function QuotaFields(props: LimitFieldsProps): VNode {
  const [parts, change] = useParts(props);
  return (
    <div class="columns three">
      <Field
        label="Quota"
        name="quota"
        type="count"
        placeholder="Unlimited"
        hint={props.hint}
        value={parts.max}
        onInput={(max) => change({ max })}
      />
      <Field
        label="Quota period"
        name="quota_period"
        options={QUOTA_PERIODS}
        value={parts.period}
        onInput={(period) => change({ period })}
      />
      <Field
        label="Once used up"
        name="quota_mode"
        options={QUOTA_MODES}
        value={parts.mode}
        onInput={(mode) => change({ mode })}
      />
    </div>
  );
}
