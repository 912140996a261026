import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type FormField, type PlacedErrors, placeErrors } from '../lib/field-errors.ts';
import { useLeaveGuard } from '../lib/leaving.ts';
import { useSettled } from '../lib/load.ts';
import type { Parent } from './layout.tsx';
import { Notice, showToast } from './states.tsx';

const SLOW_MS = 1500;
const NO_ERRORS: PlacedErrors = { ofFields: new Map() };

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

interface FormState {
  readonly errors: PlacedErrors['ofFields'];
  /** What fields must finish before the form is read, such as looking up a name that was just typed. */
  readonly preparations: Set<() => Promise<void>>;
}

export const FormContext = createContext<FormState>({ errors: new Map(), preparations: new Set() });

export const useFieldError = (name: string): string | undefined => useContext(FormContext).errors.get(name);

/** Each field marks its element with `data-field`, `data-label` and `data-paths`. */
const elementsOf = (form: HTMLFormElement): HTMLElement[] => [...form.querySelectorAll<HTMLElement>('[data-field]')];

const describe = ({ dataset }: HTMLElement): FormField => ({
  name: dataset.field ?? '',
  label: dataset.label ?? '',
  paths: dataset.paths?.split(' ') ?? [],
});

function complaintOf({ validity, value, required, type, min }: HTMLInputElement): string | undefined {
  // The value of such a field reads as empty, which would often mean "unlimited".
  if (validity.badInput) return type === 'number' ? 'must be a number' : 'is not complete';
  if (required && !value.trim()) return 'is required';
  if (validity.rangeUnderflow) return `must be at least ${min}`;
  return validity.stepMismatch ? 'must be a whole number' : undefined;
}

function checkLocally(form: HTMLFormElement): PlacedErrors {
  const complaints = elementsOf(form).flatMap((element): [string, string][] => {
    const complaint = 'validity' in element && complaintOf(element as HTMLInputElement);
    return complaint ? [[describe(element).name, `${describe(element).label} ${complaint}`]] : [];
  });
  return { ofFields: new Map(complaints) };
}

export interface FormProps extends Parent {
  readonly id?: string;
  readonly action: string;
  readonly isDanger?: boolean;
  readonly isReadOnly?: boolean;
  /** What the user should read first is still loading. */
  readonly isWaiting?: boolean;
  readonly beside?: ComponentChildren;
  /** A thrown error is shown, at its field if it names one, and the fields keep their values. */
  onSubmit(fields: Fields): Promise<unknown> | unknown;
  onBusy?(isBusy: boolean): void;
}

export function Form({
  id,
  action,
  isDanger,
  isReadOnly,
  isWaiting,
  beside,
  onSubmit,
  onBusy,
  children,
}: FormProps): VNode {
  const element = useRef<HTMLFormElement>(null);
  const [isBusy, setIsBusy] = useState(false);
  const [errors, setErrors] = useState(NO_ERRORS);
  const [focusRound, setFocusRound] = useState(0);
  const [preparations] = useState(() => new Set<() => Promise<void>>());
  /** State is set later, which two clicks in one frame would get past. */
  const isSending = useRef(false);
  const isSlow = useSettled(isBusy, SLOW_MS) && isBusy;
  const latestSubmit = useRef(onSubmit);
  latestSubmit.current = onSubmit;
  useLeaveGuard(isBusy, 'tab');
  useEffect(() => () => onBusy?.(false), []);
  useLayoutEffect(() => {
    const invalid = element.current?.querySelector<HTMLElement>('[aria-invalid="true"]');
    invalid?.closest('details')?.setAttribute('open', '');
    invalid?.focus();
  }, [focusRound]);

  function setBusy(value: boolean): void {
    isSending.current = value;
    setIsBusy(value);
    onBusy?.(value);
  }

  async function attempt(form: HTMLFormElement): Promise<PlacedErrors> {
    try {
      for (const prepare of preparations) await prepare();
      await latestSubmit.current(new Fields(form));
      return NO_ERRORS;
    } catch (problem) {
      if (!form.isConnected) showToast(`“${action}” failed`, { warnings: [(problem as Error).message] });
      return placeErrors(problem as Error, elementsOf(form).map(describe));
    }
  }

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (isSending.current || isWaiting) return;
    const form = event.currentTarget as HTMLFormElement;
    let found = checkLocally(form);
    if (found.ofFields.size === 0) {
      setErrors(NO_ERRORS);
      setBusy(true);
      found = await attempt(form);
      setBusy(false);
    }
    setErrors(found);
    if (found.ofFields.size > 0) setFocusRound((round) => round + 1);
  }

  function forgetErrorOf({ target }: Event): void {
    const name = (target as HTMLElement).closest<HTMLElement>('[data-field]')?.dataset.field ?? '';
    if (errors.ofFields.has(name))
      setErrors({ ...errors, ofFields: new Map([...errors.ofFields].filter(([each]) => each !== name)) });
  }

  return (
    <form id={id} ref={element} noValidate onSubmit={submit} onInput={forgetErrorOf}>
      <fieldset class="stack" tabIndex={-1} disabled={isReadOnly}>
        <FormContext.Provider value={{ errors: errors.ofFields, preparations }}>{children}</FormContext.Provider>
        {errors.general && <Notice>{errors.general}</Notice>}
        {isSlow && (
          <Notice tone="plain">The request has been sent, and cannot be taken back. Waiting for the response.</Notice>
        )}
        {!isReadOnly && (
          <div class="row end">
            {beside}
            <button type="submit" class={isDanger ? 'danger' : 'primary'} aria-disabled={isBusy || isWaiting}>
              {action}
            </button>
          </div>
        )}
      </fieldset>
    </form>
  );
}
