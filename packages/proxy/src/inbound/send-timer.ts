/** A socket or an HTTP/2 stream. Node's timeout on either knows when a long write is making progress. */
interface Sender {
  setTimeout(ms: number): unknown;
  on(event: 'timeout', listener: () => void): unknown;
  off(event: 'timeout', listener: () => void): unknown;
}

/** Runs only while a client is behind with its reading. Returns the way to stop it. */
export function startSendTimer(sender: Sender, ms: number, stalled: () => void): () => void {
  sender.setTimeout(ms);
  sender.on('timeout', stalled);
  return () => {
    sender.setTimeout(0);
    sender.off('timeout', stalled);
  };
}
