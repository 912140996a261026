// How a request reaches an API, for the debug panel.
import type { ClassicApi, Document } from './kinds.ts';

/** Where a request carries a key or a JWT. */
export interface Place {
  readonly in: 'header' | 'query' | 'cookie';
  readonly name: string;
}

export interface Entrance {
  readonly path: string | undefined;
  readonly host: string | undefined;
  /** Empty where it takes neither a key nor a JWT. */
  readonly places: readonly Place[];
}

const USUAL: Place = { in: 'header', name: 'Authorization' };

const fieldsOf = (value: unknown): Document => (typeof value === 'object' && value ? (value as Document) : {});

function placesOf(auth: unknown): Place[] {
  return [auth].flat().flatMap((alternative) => {
    const { key, jwt } = alternative === 'key' ? { key: true, jwt: undefined } : fieldsOf(alternative);
    return [key, jwt].filter(Boolean).flatMap((method) => {
      const named = (['header', 'query', 'cookie'] as const).flatMap((place) => {
        const name = fieldsOf(method)[place];
        return typeof name === 'string' ? [{ in: place, name }] : [];
      });
      return named.length > 0 ? named : [USUAL];
    });
  });
}

/** A version or a route may have an `auth` of its own. */
export function ownEntranceOf(api: Document): Entrance {
  const versions = Object.values(fieldsOf(fieldsOf(api.versions).list));
  const routes = [api, ...versions].flatMap((layer) => fieldsOf(layer).routes ?? []);
  const auths = [api.auth ?? 'key', ...[...versions, ...routes].map((layer) => fieldsOf(layer).auth)];
  const places = new Map(auths.flatMap(placesOf).map((place) => [`${place.in} ${place.name.toLowerCase()}`, place]));
  const { path = '/', host } = api as { path?: string; host?: string };
  return { path, host: host?.replace(/^\*\./, 'any.'), places: [...places.values()] };
}

export function classicEntranceOf({ proxy, domain, use_keyless, auth }: ClassicApi): Entrance {
  const places = use_keyless ? [] : [{ ...USUAL, name: auth?.auth_header_name || USUAL.name }];
  return { path: proxy?.listen_path, host: domain, places };
}

export function withCredential(path: string, place: Place | undefined, key: string | undefined) {
  if (!place || !key) return { path, headers: {} };
  if (place.in === 'query')
    return {
      path: `${path}${path.includes('?') ? '&' : '?'}${new URLSearchParams({ [place.name]: key })}`,
      headers: {},
    };
  return { path, headers: place.in === 'cookie' ? { Cookie: `${place.name}=${key}` } : { [place.name]: key } };
}
