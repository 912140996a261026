/** Scripts depend on these. */
export const EXIT = { failed: 1, differs: 2, unreachable: 3, denied: 4 } as const;

/** Ends a command. An empty message means that all has been said. */
export class Failure extends Error {
  readonly exitCode: number;
  /** From the error catalogue, where a node refused. */
  readonly code: string | undefined;

  constructor(message: string, exitCode: number = EXIT.failed, code?: string) {
    super(message);
    this.exitCode = exitCode;
    this.code = code;
  }
}
