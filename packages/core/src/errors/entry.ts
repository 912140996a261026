export interface ErrorEntry {
  readonly status: number;
  readonly message: string;
}

export type ErrorEntries = Record<string, ErrorEntry>;
