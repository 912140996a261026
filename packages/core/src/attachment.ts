/**
 * A value that lives as long as the object that it is set on. It takes a fifth of the memory of an entry in a `WeakMap`,
 * but stays even when the attachment itself has gone, so make one for each process and not for each definition.
 */
export class Attachment<Value> {
  readonly #name = Symbol();

  get(holder: object): Value | undefined {
    return (holder as Record<symbol, Value | undefined>)[this.#name];
  }

  set(holder: object, value: Value | undefined): void {
    (holder as Record<symbol, Value | undefined>)[this.#name] = value;
  }
}
