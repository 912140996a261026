import type { Target } from '@conclave/definitions';

export const MAX_URL_LENGTH = 4096;
const SCHEME = /^(?:(https?|h2c)|ws(s?)):\/\//i;

/** `h2c` is HTTP/2 without TLS. `ws` and `wss` say no more than `http` and `https`. */
export function parseTarget(written: string): Target {
  const text = written.trim();
  const [prefix = '', named, secure] = SCHEME.exec(text) ?? [];
  const scheme = (named ?? `http${secure}`).toLowerCase();
  const plain = `${scheme === 'h2c' ? 'http' : scheme}://${text.slice(prefix.length)}`;
  if (!prefix || !URL.canParse(plain)) throw new Error('must be an http://, https://, h2c://, ws:// or wss:// URL');
  const { username, password, host, pathname, search } = new URL(plain);
  if (username || password) throw new Error('must hold no user name or password');
  return { origin: `${scheme}://${host}`, path: pathname, query: search.slice(1) };
}

/** `tyk://` names another API. */
export function parseTargetOrLoop(written: string): Target {
  const [, api, path = '/'] = /^(tyk:\/\/[^/?]+)(\/[^?]*)?/.exec(written) ?? [];
  return api ? { origin: api, path, query: '' } : parseTarget(written);
}

export const apiNamedBy = ({ origin }: Target): string | undefined => /^tyk:\/\/(.*)/.exec(origin)?.[1];
