/** A pepper that has left the config, sealed under its successor. */
export interface FormerPepper {
  readonly id: string;
  readonly sealed: string;
}
