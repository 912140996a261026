import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DAY_SECONDS, moment } from '../lib/format.ts';
import { Field, type Options } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';

const PATHS = ['expires_at', 'expires_in_seconds'];
const MONTH = String(30 * DAY_SECONDS);

const CHOICES: Options = [
  ['latest', 'Never, or as late as is allowed'],
  ...[7, 30, 90, 365].map((days) => [String(days * DAY_SECONDS), `In ${days} days`] as const),
  ['date', 'At a time that I choose'],
];

export interface ExpiryFieldProps {
  readonly label?: string;
  /** The expiry that may be kept; null for never. */
  readonly present?: string | null;
  /** The present expiry is no choice, as when it has passed. */
  readonly mustChange?: boolean;
}

export function ExpiryField({ label = 'Expires', present, mustChange }: ExpiryFieldProps): VNode {
  const mayKeep = present !== undefined && !mustChange;
  const [choice, setChoice] = useState(mayKeep ? 'keep' : mustChange ? MONTH : 'latest');
  const keep: Options = mayKeep ? [['keep', `As it is: ${present ? moment(present) : 'never'}`]] : [];
  const isDate = choice === 'date';
  return (
    <>
      <Field
        label={label}
        name="lifetime"
        paths={isDate ? [] : PATHS}
        options={[...keep, ...CHOICES]}
        value={choice}
        onInput={setChoice}
      />
      {isDate && (
        <Field
          label="Time of expiry"
          name="expiry"
          paths={PATHS}
          type="datetime-local"
          required
          hint="In your time zone."
        />
      )}
    </>
  );
}

export function expiryIn(fields: Fields): { expires_at?: string | null; expires_in_seconds?: number } {
  const choice = fields.text('lifetime');
  if (choice === 'keep' || choice === undefined) return {};
  if (choice === 'date') return { expires_at: new Date(fields.exact('expiry')).toJSON() };
  return choice === 'latest' ? { expires_at: null } : { expires_in_seconds: Number(choice) };
}
