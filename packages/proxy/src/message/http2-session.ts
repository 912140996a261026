import type { SessionOptions, Settings } from 'node:http2';

// HTTP/2's default windows of 64 KiB would limit a distant peer to one or two megabytes a second.
const STREAM_WINDOW_BYTES = 256 * 1024;
export const CONNECTION_WINDOW_BYTES = 1024 * 1024;
/** What HTTP/2 counts for each header line, beside its text. */
const LINE_OVERHEAD_BYTES = 32;
const SESSION_MEMORY_MB = 64;

/** For sessions with clients and with upstreams alike. */
export function sessionOptions(maxHeaderBytes: number, settings: Settings): SessionOptions {
  return {
    settings: { ...settings, initialWindowSize: STREAM_WINDOW_BYTES, maxHeaderListSize: maxHeaderBytes },
    maxHeaderListPairs: Math.ceil(maxHeaderBytes / LINE_OVERHEAD_BYTES),
    maxSendHeaderBlockLength: maxHeaderBytes * 2,
    maxSessionMemory: SESSION_MEMORY_MB,
  };
}
