// What a key, a plan and a tenant may each have beyond a rate and a quota. A field that is not touched stays as it is.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Document } from '../lib/document.ts';
import { useTyped } from '../lib/typed.ts';
import { Field, type Labelled } from '../ui/field.tsx';
import { BudgetFields, pathsOf } from './budget-fields.tsx';
import { fitsMeteringForm, METERING_NAMES } from './terms.ts';

const NONE = 'none';

interface ListFieldProps extends Labelled {
  readonly placeholder: string;
  readonly value: unknown;
  itemOf?(text: string): unknown;
  onChange(value: unknown): void;
}

/** An empty list means something else than no list, so it is written as `none`. */
function ListField({ value, itemOf = String, onChange, ...field }: ListFieldProps): VNode {
  function listOf(typed: string): unknown[] | undefined {
    const items = typed.split(/[\s,]+/).filter(Boolean);
    return items.length === 0 ? undefined : items.join() === NONE ? [] : items.map((item) => itemOf(item));
  }
  const [text, type] = useTyped(
    value,
    (list) => (Array.isArray(list) ? list.join(', ') || NONE : ''),
    listOf,
    onChange,
  );
  return <Field {...field} paths={pathsOf(field.name)} value={text} onInput={type} />;
}

/** Other text stays, for the gateway to reject. */
const percentageOf = (text: string): unknown => (/^\d+%?$/.test(text) ? Number.parseInt(text, 10) : text);

export interface MeteringFieldsProps {
  readonly terms: Document;
  /** The terms are those of a document in our own format. */
  readonly isWritten?: boolean;
  onChange(terms: Document): void;
}

export function MeteringFields({ terms, isWritten = false, onChange }: MeteringFieldsProps): VNode {
  const [wasSet] = useState(METERING_NAMES.some((name) => terms[name]));
  if (!fitsMeteringForm(terms)) return <small>Its budgets and models are changed in the editor.</small>;
  const bound = (name: string) => ({
    value: terms[name],
    onChange: (value: unknown) => onChange({ ...terms, [name]: value }),
  });
  return (
    <details open={wasSet || undefined}>
      <summary>Budgets and models</summary>
      <div class="stack">
        <BudgetFields {...bound('budgets')} isShort={isWritten && !Array.isArray(terms.budgets)} />
        <div class="columns">
          <Field
            label="Most in flight"
            name="max_in_flight"
            paths={pathsOf('max_in_flight')}
            type="count"
            placeholder="Unlimited"
            hint="Requests at one time, on all nodes."
            value={String(terms.max_in_flight ?? '')}
            onInput={(text) => onChange({ ...terms, max_in_flight: text === '' ? undefined : Number(text) })}
          />
          <ListField
            {...bound('thresholds')}
            label="Thresholds"
            name="thresholds"
            placeholder="The usual"
            hint="Percentages to warn at, such as 50, 80, 100; or none."
            itemOf={percentageOf}
          />
        </div>
        <ListField
          {...bound('models')}
          label="Models"
          name="models"
          placeholder="Any"
          hint="The only ones allowed, with commas between; or none. gpt-4o* takes every name that starts so."
        />
      </div>
    </details>
  );
}

/** The fields for the form of a key or a tenant, and what they hold, as the admin API takes it. */
export function useMeteringFields(before: Document = {}): [fields: VNode, terms: Document] {
  const [terms, setTerms] = useState(before);
  return [
    <MeteringFields key="metering" terms={terms} onChange={setTerms} />,
    // A field that was never set is not sent, since a node of an earlier release would reject even a null.
    Object.fromEntries(METERING_NAMES.map((name) => [name, terms[name] ?? (before[name] ? null : undefined)])),
  ];
}
