import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);

/** A large library that many nodes never need, and so do not pay for in memory and time to start. */
export function lazyRequire<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= load(name) as Library;
    return library;
  };
}

export const undici = lazyRequire<typeof import('undici')>('undici');
export const yaml = lazyRequire<typeof import('yaml')>('yaml');
