import { type RequestContext, Slot } from './context.ts';

/** After a redirect to `self`, two routes may have inherited one config, whose edit must still be made only once. */
export class FirstUses {
  readonly #used = new Slot<readonly object[]>();

  /** True once for each request and config. */
  claim(config: object, ctx: RequestContext): boolean {
    const earlier = this.#used.get(ctx) ?? [];
    if (earlier.includes(config)) return false;
    this.#used.set(ctx, [...earlier, config]);
    return true;
  }
}
