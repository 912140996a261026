export interface ErrorEntry {
  readonly status: number;
  readonly message: string;
  /** What Tyk answers instead, where that differs. Its clients compare these texts, so no detail is added to one. */
  readonly tyk?: {
    readonly status?: number;
    readonly message?: string;
    /** Tyk sends the message alone, as plain text. */
    readonly plain?: true;
  };
}

export type ErrorEntries = Record<string, ErrorEntry>;
