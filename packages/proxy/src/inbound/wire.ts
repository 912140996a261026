import type { Duplex, Readable } from 'node:stream';
import type { HeaderList } from '../message/header-list.ts';
import type { Peer } from './peer.ts';

export interface BodySource {
  readonly stream: Readable;
  /** Unknown if the body is chunked. */
  readonly length: number | undefined;
  /** The client waits for `100 Continue`. */
  readonly expectsContinue: boolean;
  /** Known once the stream has ended. */
  trailers(): readonly string[];
}

/** A request as a protocol hands it over, not yet checked. */
export interface Arrival<Body = BodySource | Buffer> {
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

export interface WireListener {
  /** The client has taken what was written. */
  drained(): void;
  /** Called once. `delivered` says that the whole answer went out. */
  closed(delivered: boolean): void;
}

/** The way back to the client, in one protocol. `lines` hold no framing and nothing hop-by-hop. */
export interface Wire {
  watch(listener: WireListener): void;
  inform(status: number, lines: string[]): void;
  /** With `last`, the head is the whole answer and nothing more is called. */
  begin(status: number, reason: string | undefined, lines: string[], length: number | undefined, last: boolean): void;
  /** False asks for a pause until `drained`. */
  write(chunk: Uint8Array): boolean;
  end(trailers: string[] | undefined): void;
  /** Breaks off so that the client cannot take what it has for complete. */
  cut(): void;
  /** Sends `101` and gives up the connection. Only for an arrival with `upgrade`. */
  switchProtocols(lines: string[]): Duplex;
}
