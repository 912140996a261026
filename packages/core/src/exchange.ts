/**
 * One request and its answer, as stages see it. No transport shows through, so that HTTP/1.1, HTTP/2 and
 * anything faster can sit under it. Header names are given in lower case.
 */
export interface Exchange {
  method: string;
  /** Normalised, with percent-escapes as sent. Rules are checked on it, and it is what gets forwarded. */
  readonly path: string;
  /** As sent, without the `?`. */
  query: string;
  /** The Host header or authority, as sent. */
  readonly host: string;
  /** The socket's peer, or what a trusted proxy says it is. */
  readonly clientAddress: string;
  /** The client has left, so no answer can reach it. */
  readonly abandoned: boolean;

  /** The first value of a request header. The lines of `cookie` are joined. */
  header(name: string): string | undefined;
  setHeader(name: string, value: string): void;
  removeHeader(name: string): void;

  /** Sets a header of the answer, whoever gives it, in place of the upstream's. */
  setAnswerHeader(name: string, value: string): void;
  /** Answers in the upstream's stead. */
  reply(status: number, headers: Readonly<Record<string, string>>, body: string | Uint8Array): void;
}
