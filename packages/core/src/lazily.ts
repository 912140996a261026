import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);

/** A large library that many nodes never need, and so do not pay for in memory and time to start. */
export function lazily<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= load(name) as Library;
    return library;
  };
}

export const undici = lazily<typeof import('undici')>('undici');
export const yaml = lazily<typeof import('yaml')>('yaml');
