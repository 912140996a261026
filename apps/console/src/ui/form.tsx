import type { Named } from '@conclave/admin/views';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { Parent } from './layout.tsx';
import { Notice } from './states.tsx';

/** What a form holds. A field that was left empty is undefined, which JSON leaves out. */
export class Fields {
  readonly #data: FormData;

  constructor(form: HTMLFormElement) {
    this.#data = new FormData(form);
  }

  exact(name: string): string {
    return String(this.#data.get(name) ?? '');
  }

  text(name: string): string | undefined {
    return this.exact(name).trim() || undefined;
  }

  number(name: string): number | undefined {
    return this.text(name) === undefined ? undefined : Number(this.text(name));
  }

  isOn(name: string): boolean {
    return this.#data.has(name);
  }

  /** The boxes that are ticked, or the parts of a text between commas and spaces. */
  list(name: string, separator?: RegExp): string[] | undefined {
    const values = this.#data
      .getAll(name)
      .flatMap((value) => (separator ? String(value).split(separator) : String(value)));
    return values.some(Boolean) ? values.filter(Boolean) : undefined;
  }
}

export interface FormProps extends Parent {
  readonly action: string;
  readonly isDanger?: boolean;
  readonly isReadOnly?: boolean;
  readonly beside?: ComponentChildren;
  /** A thrown error is shown, and the fields keep their values. */
  onSubmit(fields: Fields): Promise<unknown> | unknown;
}

export function Form({ action, isDanger, isReadOnly, beside, onSubmit, children }: FormProps): VNode {
  const [{ isBusy, error }, setState] = useState<{ isBusy?: boolean; error?: Error }>({});
  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (isBusy) return;
    setState({ isBusy: true });
    try {
      await onSubmit(new Fields(event.currentTarget as HTMLFormElement));
      setState({});
    } catch (problem) {
      setState({ error: problem as Error });
    }
  }
  return (
    <form onSubmit={submit}>
      <fieldset class="stack" disabled={isReadOnly}>
        {children}
        {error && <Notice>{error.message}</Notice>}
        {!isReadOnly && (
          <div class="row end">
            {beside}
            <button type="submit" class={isDanger ? 'danger' : 'primary'} aria-disabled={isBusy}>
              {action}
            </button>
          </div>
        )}
      </fieldset>
    </form>
  );
}

export type Options = readonly (readonly [value: string, label: string])[];

export interface FieldProps {
  readonly label: string;
  readonly name: string;
  readonly hint?: string;
  readonly initial?: string | number | null;
  readonly placeholder?: string;
  readonly required?: boolean;
  readonly type?: 'number' | 'password' | 'datetime-local' | 'search' | 'lines';
  /** Makes the field a `select`. */
  readonly options?: Options;
  readonly suggestions?: readonly Named[];
  onInput?(value: string): void;
}

export function Field({ label, hint, initial, type, options, suggestions, onInput, ...rest }: FieldProps): VNode {
  const id = useId();
  const [start] = useState(String(initial ?? ''));
  const common = {
    ...rest,
    id,
    'aria-describedby': hint && `${id}-hint`,
    onInput: (event: Event) => onInput?.((event.target as HTMLInputElement).value),
  };
  const typed = { ...common, defaultValue: start, spellcheck: false };
  const particular: object = {
    type: type ?? 'text',
    list: suggestions && `${id}-list`,
    autocomplete: type === 'password' ? 'current-password' : 'off',
    ...(type === 'number' && { min: 0, step: 'any' }),
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {options ? (
        <select {...common}>
          {options.map(([value, text]) => (
            <option key={value} value={value} selected={value === start}>
              {text}
            </option>
          ))}
        </select>
      ) : type === 'lines' ? (
        <textarea {...typed} rows={3} />
      ) : (
        <input {...typed} {...particular} />
      )}
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((each) => (
            <option key={each.id} value={each.id}>
              {each.name}
            </option>
          ))}
        </datalist>
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Check(props: { label: string; name: string; value?: string; initial?: boolean }): VNode {
  return (
    <label class="check">
      <input type="checkbox" name={props.name} value={props.value ?? 'on'} defaultChecked={props.initial} />
      {props.label}
    </label>
  );
}

export interface ChecksProps {
  readonly label: string;
  readonly name: string;
  readonly hint?: string;
  readonly among: readonly Named[];
  readonly initial?: readonly string[] | null;
}

export function Checks({ label, name, hint, among, initial }: ChecksProps): VNode | null {
  if (among.length === 0) return null;
  return (
    <fieldset class="field">
      <legend>{label}</legend>
      <div class="checks">
        {among.map(({ id, name: text }) => (
          <Check key={id} name={name} value={id} label={text || id} initial={initial?.includes(id)} />
        ))}
      </div>
      {hint && <small>{hint}</small>}
    </fieldset>
  );
}

export const optionsOf = (none: string, among: readonly Named[] = []): Options => [
  ['', none],
  ...among.map(({ id, name }) => [id, name || id] as const),
];
