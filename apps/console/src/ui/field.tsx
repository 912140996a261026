import type { Named } from '@conclave/admin/views';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { withId } from '../lib/format.ts';
import { useFieldError } from './form.tsx';

export type Options = readonly (readonly [value: string, label: string])[];

export const optionsOf = (none: string, among: readonly Named[] = []): Options => [
  ['', none],
  ...among.map(({ id, name }) => [id, withId(name, id)] as const),
];

export interface Labelled {
  readonly label: string;
  readonly name: string;
  /** Where the value goes in the request's body, so that an error there is shown here; `name` by default. */
  readonly paths?: readonly string[];
  readonly hint?: ComponentChildren;
}

/** The attributes of a field's control, and the hint and error that follow it. */
export function useControl({ label, name, paths = [], hint }: Labelled, ownError?: string) {
  const id = useId();
  const error = useFieldError(name) ?? ownError;
  const attributes = {
    id,
    'data-field': name,
    'data-label': label,
    'data-paths': [name, ...paths].join(' '),
    'aria-invalid': error !== undefined,
    'aria-describedby': [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ') || undefined,
  };
  const notes = (
    <>
      {error && (
        <small id={`${id}-error`} class="error" role="alert">
          {error}
        </small>
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </>
  );
  return { attributes, notes };
}

export interface FieldProps extends Labelled {
  readonly initial?: string | number | null;
  /** Makes the parent the keeper of the text. */
  readonly value?: string;
  readonly placeholder?: string;
  readonly required?: boolean;
  /** A `count` is a whole number from 1, and a `decimal` is any number. */
  readonly type?: 'count' | 'decimal' | 'password' | 'date' | 'time' | 'datetime-local' | 'search' | 'lines';
  /** Shown while a date or a time is half typed, and so has no value. */
  readonly partialError?: string;
  /** Makes the field a `select`. */
  readonly options?: Options;
  onInput?(value: string): void;
}

export function Field(props: FieldProps): VNode {
  const { label, name, initial, placeholder, required, type, options, onInput } = props;
  const [isPartial, setIsPartial] = useState(false);
  const { attributes, notes } = useControl(props, isPartial ? props.partialError : undefined);
  const [own, setOwn] = useState(String(initial ?? ''));
  // The parent may keep the text trimmed, and a space must still be typed between two words.
  const value = props.value === undefined || props.value === own.trim() ? own : props.value;
  const common = {
    ...attributes,
    name,
    required,
    value,
    onInput({ target }: Event) {
      setOwn((target as HTMLInputElement).value);
      onInput?.((target as HTMLInputElement).value);
    },
  };
  const typed = { ...common, placeholder, spellcheck: false };
  const checkWhole = ({ target }: Event): void => setIsPartial((target as HTMLInputElement).validity.badInput);
  const particular: object = {
    ...(props.partialError && { onKeyUp: checkWhole, onChange: checkWhole, onBlur: checkWhole }),
    type: type ?? 'text',
    autocomplete: type === 'password' ? 'current-password' : 'off',
    ...(type === 'count' && { type: 'number', min: 1, step: 1 }),
    ...(type === 'decimal' && { type: 'number', step: 'any' }),
  };
  // A value that is not among the options is shown as it is, and is not replaced by the first.
  const isUnlisted = value !== '' && !options?.some(([each]) => each === value);
  return (
    <div class="field">
      <label for={attributes.id}>{label}</label>
      {options ? (
        <select {...common} value={value || options[0]?.[0]}>
          {[...options, ...(isUnlisted ? [[value, value]] : [])].map(([each, text]) => (
            <option key={each} value={each}>
              {text}
            </option>
          ))}
        </select>
      ) : type === 'lines' ? (
        <textarea {...typed} rows={3} />
      ) : (
        <input {...typed} {...particular} />
      )}
      {notes}
    </div>
  );
}

export interface CheckProps {
  readonly label: string;
  readonly name?: string;
  readonly initial?: boolean;
  /** Makes the parent the keeper of the state. */
  readonly isOn?: boolean;
  onChange?(isOn: boolean): void;
}

export function Check({ label, name, initial = false, isOn, onChange }: CheckProps): VNode {
  const [own, setOwn] = useState(initial);
  function change({ target }: Event): void {
    setOwn((target as HTMLInputElement).checked);
    onChange?.((target as HTMLInputElement).checked);
  }
  return (
    <label class="check">
      <input type="checkbox" name={name} checked={isOn ?? own} onInput={change} />
      {label}
    </label>
  );
}
