/** Exit codes, on which users' scripts depend. */
export const EXIT = { failed: 1, differs: 2, unreachable: 3, denied: 4 } as const;

/** Ends a command. The message is empty where the command has already printed the cause. */
export class Failure extends Error {
  readonly exitCode: number;
  /** The code of the node's error response, if there was one. */
  readonly code: string | undefined;

  constructor(message: string, exitCode: number = EXIT.failed, code?: string) {
    super(message);
    this.exitCode = exitCode;
    this.code = code;
  }
}
