/** Something that happened once in the cluster, before it has been given an id and a time. */
export interface EventDraft {
  readonly type: string;
  readonly data: Readonly<Record<string, unknown>>;
}
