export interface Upstream {
  readonly target: Target;
  /** The id or name of the API that is the target, where that is `tyk://`. */
  readonly loopTo: string | undefined;
  readonly stripListenPath: boolean;
  /** A request for the bare listen path keeps the slash that ends the target's path. */
  readonly keepTrailingSlash: boolean;
  readonly preserveHost: boolean;
}

export interface Target {
  /** Scheme, host and port. */
  readonly origin: string;
  readonly path: string;
  /** Without the `?`. */
  readonly query: string;
}
