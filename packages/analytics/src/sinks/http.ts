import { type PostTarget, postJson } from '../post.ts';
import type { Sink, SinkName } from './sink.ts';

/** Posts records as a JSON array. */
export function httpSink({ id, name, ...target }: SinkName & PostTarget): Sink {
  return { id, name, write: (records, { signal }) => postJson(target, records, signal) };
}
