import type { Named } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withId } from '../lib/format.ts';
import { Check, type Labelled, useControl } from './field.tsx';

/** More boxes than these are reached by typing. */
export const MAX_CHECKS = 50;
const FEW = 8;

export interface ChecksProps extends Labelled {
  readonly among: readonly Named[];
  readonly initial?: readonly string[] | null;
  /** Makes the parent the keeper of the ticks. */
  readonly ticked?: readonly string[];
  onChange?(ticked: string[]): void;
  /** Set where the server does the filtering. */
  onFilter?(text: string): void;
}

/** A box for each of a list, however long. What is ticked stays ticked while the list is filtered or reloaded. */
export function Checks(props: ChecksProps): VNode | null {
  const { label, name, among, initial, onChange, onFilter } = props;
  const { attributes, notes } = useControl(props);
  const [own, setOwn] = useState(initial ?? []);
  const [filter, setFilter] = useState('');
  const ticked = props.ticked ?? own;
  if (among.length === 0 && ticked.length === 0 && !filter) return null;

  const wanted = filter.trim().toLowerCase();
  const fits = (each: Named): boolean => `${each.id}\n${each.name ?? ''}`.toLowerCase().includes(wanted);
  const matches = onFilter ? among : among.filter(fits);
  const listed = matches.slice(0, MAX_CHECKS);
  const unlisted = ticked.filter((id) => !listed.some((each) => each.id === id));
  const shown = [...unlisted.map((id) => among.find((each) => each.id === id) ?? { id, name: null }), ...listed];
  function toggle(id: string, isOn: boolean): void {
    const next = isOn ? [...ticked, id] : ticked.filter((each) => each !== id);
    setOwn(next);
    onChange?.(next);
  }
  function type({ target }: Event): void {
    setFilter((target as HTMLInputElement).value);
    onFilter?.((target as HTMLInputElement).value.trim());
  }
  return (
    <fieldset class="field" tabIndex={-1} {...attributes}>
      <legend>{label}</legend>
      {(among.length > FEW || filter) && (
        <input
          type="search"
          aria-label={`Filter ${label}`}
          placeholder="Filter by name or id"
          value={filter}
          onInput={type}
          onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
        />
      )}
      <div class="checks">
        {shown.map(({ id, name: text }) => (
          <Check key={id} label={withId(text, id)} isOn={ticked.includes(id)} onChange={(isOn) => toggle(id, isOn)} />
        ))}
        {shown.length === 0 && <small>Nothing matches.</small>}
      </div>
      {ticked.map((id) => (
        <input key={id} type="hidden" name={name} value={id} />
      ))}
      {matches.length > MAX_CHECKS && <small>These are the first {MAX_CHECKS}. Type to find others.</small>}
      {notes}
    </fieldset>
  );
}
