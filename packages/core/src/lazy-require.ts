import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);

/** Loads a large library on first use, so that nodes which never need it save memory and start-up time. */
export function lazyRequire<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= load(name) as Library;
    return library;
  };
}

export const undici = lazyRequire<typeof import('undici')>('undici');
export const yaml = lazyRequire<typeof import('yaml')>('yaml');
