// Filters are parameters of the URL, and each box shows what the URL says. No typed text goes there as it is, since it
// may be a secret: only an option, a date, the id of what was found, or a search that the server has vouched for.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withId, words } from '../lib/format.ts';
import { filterBy, useHashRoute } from '../lib/hash-route.ts';
import type { Search } from '../lib/list.ts';
import { type Found, type FoundKind, NOUNS, namedBy } from '../lib/search.ts';
import { Combobox } from './combobox.tsx';
import { Field, type Options } from './field.tsx';
import { Icon } from './icon.tsx';
import type { Parent } from './layout.tsx';
import { Picker, useNameOf } from './picker.tsx';

const MAX_SEARCH_LENGTH = 2000;

export const Filters = ({ children }: Parent): VNode => <div class="filters">{children}</div>;

/** The search of a `useList`. */
export function SearchField({ search, placeholder }: { search: Search; placeholder: string }): VNode {
  const type = (text: string): void => search.type(text.slice(0, MAX_SEARCH_LENGTH));
  return (
    <Field label="Search" name="search" type="search" placeholder={placeholder} value={search.typed} onInput={type} />
  );
}

interface FilterProps {
  readonly label: string;
  /** The parameter. */
  readonly name: string;
  readonly hint?: string;
}

export function FilterField(props: FilterProps & ({ options: Options } | { type: 'date' | 'time' })): VNode {
  const { query, visit } = useHashRoute();
  // A date that is half typed has no value, so only a new element clears it.
  const key = 'type' in props ? visit : undefined;
  return (
    <Field
      key={key}
      partialError={key === undefined ? undefined : 'Not applied until it is complete'}
      {...props}
      value={query[props.name] ?? ''}
      onInput={(value) => filterBy({ [props.name]: value })}
    />
  );
}

/** The fields that `spanOf` reads. */
export const SpanFields = (): VNode => (
  <>
    <FilterField name="since" label="From" type="date" />
    <FilterField name="since_time" label="From time" type="time" />
    <FilterField name="until" label="Until" type="date" />
    <FilterField name="until_time" label="Until time" type="time" />
  </>
);

/** Narrows by one object of a kind. */
export function FilterPicker(props: FilterProps & { kind: FoundKind; tenant?: string | null }): VNode {
  const { query, visit } = useHashRoute();
  return (
    <Picker
      key={visit}
      {...props}
      placeholder="All"
      unresolvedHint="Not applied: choose one from the list."
      value={query[props.name]}
      onChange={(id) => filterBy({ [props.name]: id })}
    />
  );
}

/** The parameter that an object of each kind sets. */
export type Parameters = Readonly<Partial<Record<FoundKind, string>>>;

const kindsOf = (parameters: Parameters): FoundKind[] => Object.keys(parameters) as FoundKind[];

/** A filter that is set, with a button that removes it. `name` is its parameter. */
export function Chip({ name, noun, children }: Parent & { name: string; noun: string }): VNode {
  return (
    <li class="badge accent">
      {children}
      <button type="button" aria-label={`Remove the filter by ${noun}`} onClick={() => filterBy({ [name]: undefined })}>
        <Icon name="close" />
      </button>
    </li>
  );
}

function NamedChip({ name, id, kinds }: { name: string; id: string; kinds: readonly FoundKind[] }): VNode {
  const noun = NOUNS[kinds[0] as FoundKind];
  const known = useNameOf(kinds, id);
  return (
    <Chip name={name} noun={noun}>
      {words(noun)}: {withId(known, id)}
    </Chip>
  );
}

/** The filters that are set and have no box of their own, each with a button that removes it. */
export function FilterChips({ parameters }: { parameters: Parameters }): VNode | null {
  const { query } = useHashRoute();
  const names = [...new Set(Object.values(parameters))].filter((name) => query[name]);
  if (names.length === 0) return null;
  return (
    <ul class="row chips" aria-label="Filters">
      {names.map((name) => (
        <NamedChip
          key={name}
          name={name}
          id={query[name] ?? ''}
          kinds={kindsOf(parameters).filter((kind) => parameters[kind] === name)}
        />
      ))}
    </ul>
  );
}

/** One box for objects of several kinds. What is picked, or named exactly, becomes a filter: show `FilterChips` too. */
export function SearchPicker({ parameters, placeholder }: { parameters: Parameters; placeholder: string }): VNode {
  const { query, visit } = useHashRoute();
  /** `applied` is the parameter that the text has set. */
  const [own, setOwn] = useState<{ visit: number; text: string; applied?: string; isMissed?: boolean }>({
    visit,
    text: '',
  });
  const isCurrent = own.visit === visit && (!own.applied || query[own.applied] !== undefined);
  const text = isCurrent ? own.text : '';
  const withdrawn = isCurrent && own.applied ? { [own.applied]: undefined } : {};

  function apply(shown: string, found: Found | undefined, isMissed = false): void {
    const name = found && parameters[found.kind];
    filterBy({ ...withdrawn, ...(name && { [name]: found.id }) });
    setOwn({ visit, text: shown, applied: shown ? name : undefined, isMissed });
  }

  return (
    <Combobox
      label="Search"
      name="search"
      hint={isCurrent && own.isMissed ? 'Not applied: choose one from the list.' : undefined}
      placeholder={placeholder}
      needsText
      scope={{ kinds: kindsOf(parameters), includesDeleted: true }}
      text={text}
      onType={(typed) => apply(typed.slice(0, MAX_SEARCH_LENGTH), undefined)}
      onPick={(found) => apply('', found)}
      onFound={(typed, found) => apply(text, namedBy(typed, found), !namedBy(typed, found))}
    />
  );
}
