/** By the name of the event, such as `QuotaExceeded`. */
export type Hooks = ReadonlyMap<string, readonly Hook[]>;

export type Hook = Webhook | { readonly kind: 'log'; readonly prefix: string };

export interface Webhook {
  readonly kind: 'webhook';
  readonly url: string;
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
  /** The cluster sends an event with the same content once in this time. */
  readonly cooldownMs: number;
}
