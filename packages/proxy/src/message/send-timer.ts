/** A socket or an HTTP/2 stream. Node's timeout on either does not fire while a long write makes progress. */
interface TimedStream {
  setTimeout(ms: number): unknown;
  on(event: 'timeout', listener: () => void): unknown;
  off(event: 'timeout', listener: () => void): unknown;
}

/** Runs only while a client is behind with its reading. Returns a function that stops the timer. */
export function startSendTimer(stream: TimedStream, ms: number, stalled: () => void): () => void {
  stream.setTimeout(ms);
  stream.on('timeout', stalled);
  return () => {
    stream.setTimeout(0);
    stream.off('timeout', stalled);
  };
}
