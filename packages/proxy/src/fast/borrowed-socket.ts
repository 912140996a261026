// Takes a socket back from `node:http`, which has no public way to give one up.
import type { Socket } from 'node:net';
import { MAY_USE_INTERNALS } from '../internals.ts';

const EVENTS = ['timeout', 'data', 'error', 'end', 'close', 'drain', 'resume', 'pause'] as const;
/** Node's server replaces these on the socket, and so does `lingerOnClose`. */
const METHODS = ['on', 'addListener', 'prependListener', 'setEncoding', 'destroySoon'] as const;

type Listener = () => void;

interface Internals {
  readonly parser?: { readonly constructor: { readonly kOnMessageBegin?: number }; [hook: number]: unknown } | null;
  readonly _handle?: { _consumed?: boolean } | null;
}

/** A socket while `node:http` serves it. */
export class BorrowedSocket {
  /** The requests of which the parser has seen at least one byte. It stays 0 where Node does not tell. */
  requestsBegun = 0;
  readonly #socket: Socket & Internals;
  readonly #listeners: Listener[][];

  /** `attach` gives the socket to the server. */
  constructor(socket: Socket & Internals, attach: () => void) {
    const before = EVENTS.map((event) => socket.listenerCount(event));
    attach();
    this.#socket = socket;
    this.#listeners = EVENTS.map((event, at) => socket.listeners(event).slice(before[at]) as Listener[]);
    const { parser } = socket;
    const hook = parser?.constructor.kOnMessageBegin;
    if (MAY_USE_INTERNALS && parser && hook !== undefined) parser[hook] = () => void this.requestsBegun++;
  }

  /** Call only between requests, when the parser holds no byte. */
  takeBack(): void {
    const socket = this.#socket;
    EVENTS.forEach((event, at) => {
      for (const listener of this.#listeners[at] as Listener[]) {
        socket.off(event, listener);
        // The server frees its parser when it hears that the socket has closed.
        if (event === 'close') listener();
      }
    });
    for (const method of METHODS) Object.assign(socket, { [method]: Object.getPrototypeOf(socket)[method] });
    if (socket._handle) socket._handle._consumed = false;
    socket.setTimeout(0);
  }
}
