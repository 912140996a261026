import type { CertificateBundle, Certificates } from '@conclave/core';

/** Notes which certificates a route is compiled with, to tell when it has to be compiled again. */
export class CertificatesUsed implements Certificates {
  readonly #source: Certificates;
  #found: Map<string, CertificateBundle | undefined> | undefined;

  constructor(source: Certificates) {
    this.#source = source;
  }

  get haveChanged(): boolean {
    return [...(this.#found ?? [])].some(([reference, bundle]) => this.#source.find(reference) !== bundle);
  }

  get isAnyMissing(): boolean {
    return [...(this.#found?.values() ?? [])].includes(undefined);
  }

  find(reference: string): CertificateBundle | undefined {
    const bundle = this.#source.find(reference);
    this.#found ??= new Map();
    this.#found.set(reference, bundle);
    return bundle;
  }
}
