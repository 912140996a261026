// Asks before the user leaves work that would be lost.
import { useLayoutEffect } from 'preact/hooks';

/** `view` is lost with the view that shows it; `tab` only when the browser's tab is closed or reloaded. */
type Scope = 'view' | 'tab';

const holds = new Set<{ readonly scope: Scope }>();

addEventListener('beforeunload', (event) => holds.size > 0 && event.preventDefault());

export function useLeaveGuard(isHeld: boolean, scope: Scope): void {
  useLayoutEffect(() => {
    if (!isHeld) return;
    const hold = { scope };
    holds.add(hold);
    return () => void holds.delete(hold);
  }, [isHeld, scope]);
}

export const mayLeaveView = (): boolean =>
  ![...holds].some(({ scope }) => scope === 'view') || confirm('Leave without saving your changes?');

/** Loads another page with no question, as after signing out. */
export function leaveTo(url?: string): void {
  holds.clear();
  if (url) location.replace(url);
  else location.reload();
}
