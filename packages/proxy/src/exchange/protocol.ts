import type { Duplex } from 'node:stream';
import type { HeaderList } from '../message/header-list.ts';
import type { BodySource } from '../message/request-body.ts';
import type { Peer } from './peer.ts';

/** A request as a protocol hands it over, not yet checked. */
export interface IncomingRequest<Body = BodySource | Buffer> {
  readonly method: string;
  readonly target: string;
  readonly host: string;
  readonly headers: HeaderList;
  readonly peer: Peer;
  /** Bytes, where all of it came with the head. */
  readonly body: Body | undefined;
  /** The protocols that the client asks to switch to. */
  readonly upgrade: string | undefined;
  readonly grpc: boolean;
}

export interface WriterListener {
  /** The client has taken what was written. */
  drained(): void;
  /** Called once. `delivered` says that the whole answer went out. */
  closed(delivered: boolean): void;
}

/** The way back to the client, in one protocol. `lines` hold no framing and nothing hop-by-hop. */
export interface ResponseWriter {
  watch(listener: WriterListener): void;
  inform(status: number, rawHeaders: string[]): void;
  /** With `last`, the head is the whole answer and nothing more is called. */
  begin(
    status: number,
    reason: string | undefined,
    rawHeaders: string[],
    length: number | undefined,
    last: boolean,
  ): void;
  /** False asks for a pause until `drained`. */
  write(chunk: Uint8Array): boolean;
  end(trailers: string[] | undefined): void;
  /** Breaks off so that the client cannot take what it has for complete. */
  cut(): void;
  /** Sends `101` and gives up the connection. Only for an arrival with `upgrade`. */
  switchProtocols(rawHeaders: string[]): Duplex;
}
