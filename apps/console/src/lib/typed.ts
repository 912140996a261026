import { useState } from 'preact/hooks';
import { isSame } from './document.ts';

/**
 * Keeps what was typed while the parent still holds the value that came of it. The value alone would lose a row that
 * is half filled in, or the comma before the next name.
 */
export function useTyped<Typed>(
  value: unknown,
  read: (value: unknown) => Typed,
  write: (typed: Typed) => unknown,
  onChange: (value: unknown) => void,
): [Typed, (typed: Typed) => void] {
  const [last, setLast] = useState<{ typed: Typed; value: unknown }>();
  function change(typed: Typed): void {
    const next = write(typed);
    setLast({ typed, value: next });
    onChange(next);
  }
  return [last && isSame(last.value, value) ? last.typed : read(value), change];
}
