import type { Duplex } from 'node:stream';
import type { HeaderList } from '../message/header-list.ts';
import type { Release } from '../message/release.ts';
import type { BodySource } from '../message/request-body.ts';
import type { Peer } from './peer.ts';

/** A request as a protocol's server hands it over, not yet validated. */
export interface IncomingRequest<Body = BodySource | Buffer> {
  readonly method: string;
  readonly target: string;
  readonly host: string;
  readonly headers: HeaderList;
  readonly peer: Peer;
  /** A `Buffer` if the whole body came with the head. */
  readonly body: Body | undefined;
  /** The protocols that the client asks to switch to. */
  readonly upgrade: string | undefined;
  readonly grpc: boolean;
}

export interface WriterListener {
  /** The client has taken what was written. */
  drained(): void;
  /** Called once. `delivered` says that the whole response went out. */
  closed(delivered: boolean): void;
}

/** Writes a response in one protocol. `rawHeaders` hold no framing and no hop-by-hop headers. */
export interface ResponseWriter {
  watch(listener: WriterListener): void;
  inform(status: number, rawHeaders: string[]): void;
  /** With `last`, the head is the whole response and nothing more is called. */
  begin(
    status: number,
    reason: string | undefined,
    rawHeaders: string[],
    length: number | undefined,
    last: boolean,
  ): void;
  /** False asks for a pause until `drained`. */
  write(chunk: Uint8Array, release?: Release): boolean;
  end(trailers: string[] | undefined): void;
  /** Aborts the response, so that the client cannot mistake it for complete. */
  cut(): void;
  /** Sends `101` and hands over the connection. Only for a request with `upgrade`. */
  switchProtocols(rawHeaders: string[]): Duplex;
}
