import type { Target } from '@conclave/definitions';

/** Gives the path and query that the upstream is asked for. `path` begins with a slash. */
export type Locator = (path: string, query: string) => string;

export function locator(target: Pick<Target, 'path' | 'query'>, keepTrailingSlash: boolean): Locator {
  const base = target.path.replace(/\/+$/, '');
  const bare = (keepTrailingSlash ? target.path : base) || '/';
  const ownQuery = target.query && `?${target.query}`;
  const beforeQuery = ownQuery ? `${ownQuery}&` : '?';
  return (path, query) => (path === '/' ? bare : base + path) + (query ? beforeQuery + query : ownQuery);
}
