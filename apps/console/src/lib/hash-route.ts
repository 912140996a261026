// The console's route is `#/section/id/tab?filter=value`, so that each view can be linked to.
import { useEffect, useState } from 'preact/hooks';
import { withQuery } from './api.ts';

export interface HashRoute {
  readonly segments: readonly string[];
  readonly query: Readonly<Record<string, string | undefined>>;
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function currentRoute(): HashRoute {
  const [path = '', query] = location.hash.slice(2).split('?');
  return {
    segments: path.split('/').filter(Boolean).map(decoded),
    query: Object.fromEntries(new URLSearchParams(query)),
  };
}

let hasUnsavedWork = false;

export function useHashRoute(): HashRoute {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = ({ oldURL }: HashChangeEvent): void => {
      if (hasUnsavedWork && !confirm('Leave without saving your changes?')) history.replaceState(null, '', oldURL);
      else setRoute(currentRoute());
    };
    addEventListener('hashchange', follow);
    setRoute(currentRoute());
    return () => removeEventListener('hashchange', follow);
  }, []);
  return route;
}

export function useUnsavedGuard(isUnsaved: boolean): void {
  useEffect(() => {
    if (!isUnsaved) return;
    const hold = (event: Event): void => event.preventDefault();
    hasUnsavedWork = true;
    addEventListener('beforeunload', hold);
    return () => {
      hasUnsavedWork = false;
      removeEventListener('beforeunload', hold);
    };
  }, [isUnsaved]);
}

export function markSaved(): void {
  hasUnsavedWork = false;
}

/** Navigates without the prompt about unsaved changes. */
export function goTo(hash: string): void {
  markSaved();
  location.hash = hash;
}

/** Changes filters without adding to the browser's history. */
export function filterBy(changes: HashRoute['query']): void {
  location.replace(withQuery(location.hash.split('?')[0] || '#/', { ...currentRoute().query, ...changes }));
}

/** Gives the props that bind a form field to the query parameter of its name. */
export const filterFields = (query: HashRoute['query']) => (name: string) => ({
  name,
  initial: query[name],
  onInput: (value: string) => filterBy({ [name]: value.trim() }),
});
