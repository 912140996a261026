import type { Target } from '@conclave/definitions';

/** Gives the path and query that the upstream is asked for. `path` begins with a slash. */
export type Locator = (path: string, query: string) => string;

export function locator(target: Pick<Target, 'path' | 'query'>, keepTrailingSlash: boolean): Locator {
  const base = target.path.replace(/\/+$/, '');
  const bare = (keepTrailingSlash ? target.path : base) || '/';
  const ownQuery = target.query && `?${target.query}`;
  const beforeQuery = ownQuery ? `${ownQuery}&` : '?';
  return (asked, query) => {
    // An upstream's URL parser would take `//a/b` for the path `/b` on the host `a`.
    const path = asked[1] === '/' ? asked.replace(/^\/+/, '/') : asked;
    return (path === '/' ? bare : base + path) + (query ? beforeQuery + query : ownQuery);
  };
}
