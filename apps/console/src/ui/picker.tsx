import type { VNode } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { FieldError } from '../lib/field-errors.ts';
import { useRead } from '../lib/load.ts';
import { type Found, type FoundKind, find, NOUNS, namedBy, unfinishedIn } from '../lib/search.ts';
import { Combobox } from './combobox.tsx';
import type { Labelled } from './field.tsx';
import { FormContext } from './form.tsx';

/** The name of the object with this id, once it is known. */
export function useNameOf(
  kinds: readonly FoundKind[],
  id: string | undefined,
  tenant?: string | null,
): string | undefined {
  const read = async (): Promise<readonly Found[]> =>
    (await find(id ?? '', { kinds, tenant, includesDeleted: true })).items;
  return (
    useRead(id ? JSON.stringify([kinds, id, tenant]) : undefined, read).data?.find((each) => each.id === id)?.name ??
    undefined
  );
}

export interface PickerProps extends Labelled {
  readonly kind: FoundKind;
  readonly tenant?: string | null;
  /** The id that is chosen. */
  readonly value: string | undefined;
  readonly placeholder?: string;
  readonly required?: boolean;
  /** Shown while the text names no object. */
  readonly unresolvedHint?: string;
  /** The value stays until the text names another object or is emptied, for a value that outlasts the form. */
  readonly keepsValue?: boolean;
  onChange(id: string | undefined, found?: Found): void;
  /** Also hears text that names no object yet. */
  onType?(): void;
}

/** Chooses one object by its name or id, from any number. In a form, it gives the id under its `name`. */
export function Picker({
  kind,
  tenant,
  value,
  unresolvedHint,
  keepsValue,
  onChange,
  onType,
  ...rest
}: PickerProps): VNode {
  const scope = { kinds: [kind], tenant };
  /** What the user typed or picked, which is shown for as long as the value is the one that came of it. */
  const [own, setOwn] = useState<{ text: string; id: string | undefined; isFound: boolean; isMissed?: boolean }>();
  const isOwn = own !== undefined && own.id === (value || undefined);
  const knownName = useNameOf(scope.kinds, isOwn ? undefined : value, tenant);
  const text = isOwn ? own.text : (knownName ?? value ?? '');
  const hidden = useRef<HTMLInputElement>(null);
  const { preparations } = useContext(FormContext);

  function choose(shown: string, found?: Found): void {
    const id = found?.id ?? (keepsValue && shown.trim() ? value : undefined);
    setOwn({ text: shown, id, isFound: found !== undefined });
    if (id !== (value || undefined)) onChange(id, found);
  }

  useLayoutEffect(() => {
    if (!isOwn || own.isFound || !text.trim()) return;
    const resolve = async (): Promise<void> => {
      const { items: candidates, partial } = await find(text.trim(), scope);
      const found = namedBy(text.trim(), candidates);
      const problem =
        candidates.length > 0
          ? 'Choose one from the list'
          : partial
            ? unfinishedIn(scope)
            : `No ${NOUNS[kind]} has this name or id`;
      if (!found) throw new FieldError(rest.name, problem);
      if (hidden.current) hidden.current.value = found.id;
      choose(text, found);
      // The form's owner must have rendered the choice before it is asked for it.
      await new Promise((done) => setTimeout(done));
    };
    preparations.add(resolve);
    return () => void preparations.delete(resolve);
  });

  function type(typed: string): void {
    onType?.();
    choose(typed);
  }

  function follow(typed: string, found: readonly Found[]): void {
    const named = namedBy(typed, found);
    if (named) choose(text, named);
    else setOwn((now) => now && { ...now, isMissed: true });
  }

  return (
    <>
      <Combobox
        {...rest}
        hint={isOwn && own.isMissed && unresolvedHint ? unresolvedHint : rest.hint}
        scope={scope}
        text={text}
        onType={type}
        onPick={(found) => choose(found.name || found.id, found)}
        onFound={follow}
      />
      <input ref={hidden} type="hidden" name={rest.name} value={value ?? ''} />
    </>
  );
}
