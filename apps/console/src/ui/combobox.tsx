import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { words } from '../lib/format.ts';
import { useRead, useSettled } from '../lib/load.ts';
import { type Found, find, NOUNS, type Scope, unfinishedIn } from '../lib/search.ts';
import { type Labelled, useControl } from './field.tsx';

export interface ComboboxProps extends Labelled {
  readonly scope: Scope;
  readonly text: string;
  readonly placeholder?: string;
  readonly required?: boolean;
  /** With no text, the list stays shut. */
  readonly needsText?: boolean;
  onType(text: string): void;
  onPick(found: Found): void;
  /** Hears the results for each text that was typed. */
  onFound?(text: string, found: readonly Found[]): void;
}

function Option({ found, showsKind }: { found: Found; showsKind: boolean }): VNode {
  const { kind, id, name, tenant, detail, deleted } = found;
  const notes = [showsKind && words(NOUNS[kind]), detail ?? (name && name !== id && id), kind !== 'tenant' && tenant];
  return (
    <>
      <strong>{name || id}</strong>
      <small>{[...notes, deleted && 'deleted'].filter(Boolean).join(' · ')}</small>
    </>
  );
}

/** A box that suggests objects as their name, id or secret is typed. The text goes in no URL. */
export function Combobox(props: ComboboxProps): VNode {
  const { label, scope, text, placeholder, required, needsText, onType, onPick, onFound } = props;
  const { attributes, notes } = useControl(props);
  const [isOpen, setIsOpen] = useState(false);
  const [hasTyped, setHasTyped] = useState(false);
  const [active, setActive] = useState(0);
  const wanted = hasTyped ? text.trim() : '';
  const settled = useSettled(wanted);
  const isAsked = settled !== '' || (isOpen && !needsText);
  const results = useRead(isAsked ? JSON.stringify([settled, scope]) : undefined, () => find(settled, scope));
  const found = results.isPending || settled !== wanted ? undefined : results.data?.items;
  const isShown = isOpen && (found !== undefined || results.error !== undefined);
  // A deferred effect could run after the next keystroke, and put the earlier text back.
  useLayoutEffect(() => void (found && settled && onFound?.(settled, found)), [found]);
  const input = useRef<HTMLInputElement>(null);
  // A default or a name may load while the box has the focus. What is typed next must replace it, not follow it.
  useLayoutEffect(() => {
    if (!hasTyped && document.activeElement === input.current) input.current?.select();
  }, [text]);

  function pick(chosen: Found | undefined): void {
    if (!chosen) return;
    setIsOpen(false);
    setHasTyped(false);
    onPick(chosen);
  }

  function press(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const count = found?.length || 1;
    if (step) {
      setActive(isShown ? (active + step + count) % count : 0);
      setIsOpen(true);
    } else if (event.key === 'Enter' && isShown && found?.length) pick(found[active]);
    else if (event.key === 'Enter' && isOpen && wanted && !found)
      void find(wanted, scope).then(({ items }) => pick(items[0]), results.reload);
    else if (event.key === 'Escape' && isShown) setIsOpen(false);
    else return;
    event.preventDefault();
  }

  function type({ target }: Event): void {
    setIsOpen(true);
    setHasTyped(true);
    setActive(0);
    onType((target as HTMLInputElement).value);
  }

  const listId = `${attributes.id}-list`;
  const hasOptions = isShown && Boolean(found?.length);
  return (
    <div class="field combobox">
      <label for={attributes.id}>{label}</label>
      <div>
        <input
          {...attributes}
          ref={input}
          role="combobox"
          aria-autocomplete="list"
          aria-expanded={hasOptions}
          aria-controls={hasOptions ? listId : undefined}
          aria-activedescendant={hasOptions ? `${listId}-${active}` : undefined}
          autocomplete="off"
          spellcheck={false}
          placeholder={placeholder}
          required={required}
          value={text}
          onInput={type}
          onKeyDown={press}
          onClick={() => setIsOpen(true)}
          onBlur={() => setIsOpen(false)}
        />
        {isShown && !hasOptions && (
          <small class="suggestions" role="status">
            {results.error?.message ??
              (results.data?.partial ? unfinishedIn(scope) : wanted ? 'Nothing matches' : 'There is none yet')}
          </small>
        )}
        {hasOptions && (
          <div
            class="suggestions"
            id={listId}
            role="listbox"
            aria-label="Suggestions"
            tabIndex={-1}
            onMouseDown={(event) => event.preventDefault()}
          >
            {found?.map((each, at) => (
              // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the focus and the keys stay with the input
              <div
                key={`${each.kind} ${each.tenant} ${each.id}`}
                id={`${listId}-${at}`}
                role="option"
                aria-selected={at === active}
                ref={(element) => void (at === active && at > 0 && element?.scrollIntoView({ block: 'nearest' }))}
                onClick={() => pick(each)}
              >
                <Option found={each} showsKind={scope.kinds.length > 1} />
              </div>
            ))}
          </div>
        )}
      </div>
      {notes}
    </div>
  );
}
