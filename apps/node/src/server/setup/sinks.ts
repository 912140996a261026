import { csvSink, httpSink, jsonlSink, mongoSink, type Sink } from '@conclave/analytics';
import { ConclaveError, systemClock } from '@conclave/core';
import { digestOf } from '@conclave/store';
import type { Config } from '../../config/load.ts';
import type { SinkSettings } from '../../config/observability.ts';

/** Identifies a sink across nodes. It leaves out credentials, so that a new password keeps the sink's log position. */
function identityOf(sink: SinkSettings): string {
  if (sink.name) return sink.name;
  if ('dir' in sink) return `${sink.type} ${sink.dir}`;
  const address = sink.url.replace(/\/\/[^/]*@/, '//').replace(/\?.*/s, '');
  return sink.type === 'http' ? address : `${address} ${sink.database ?? ''} ${sink.collection}`;
}

export function sinksOf({ settings, locate }: Config): Sink[] {
  const { sinks } = settings.analytics_config;
  const identities = sinks.map(identityOf);
  const names = sinks.map(
    ({ name, type }, at) =>
      name ?? (sinks.some((other, index) => index !== at && other.type === type) ? `${type}-${at}` : type),
  );
  return sinks.map((sink, at) => {
    const [identity, name] = [identities[at] as string, names[at] as string];
    const first = Math.min(identities.indexOf(identity), names.indexOf(name));
    if (first < at)
      throw new ConclaveError(
        'invalid_config',
        `analytics_config.sinks[${at}] cannot be told from sinks[${first}]; give each its own name`,
      );
    const naming = { id: digestOf(identity), name };
    if ('dir' in sink) {
      const limits = { maxFileBytes: sink.max_file_bytes, rotateMs: sink.rotate_seconds * 1000 };
      return (sink.type === 'csv' ? csvSink : jsonlSink)({
        ...naming,
        ...limits,
        dir: locate(sink.dir),
        clock: systemClock,
      });
    }
    const common = { ...naming, url: sink.url, timeoutMs: sink.timeout_ms };
    return sink.type === 'http'
      ? httpSink({ ...common, headers: sink.headers })
      : mongoSink({ ...common, database: sink.database, collection: sink.collection });
  });
}
