import { BatchWriter } from './records/batch-writer.ts';

/** The arguments of `record` for one request. */
export function requestLike({ path = '/a', serial = 1, address = '192.0.2.1', method = 'GET', ...rest } = {}) {
  const { apiId = 'shop', version, keyId, tenant = 'acme', credential, cost, ...outcome } = rest;
  const attribution = {
    apiId,
    version,
    keyId,
    tenant,
    credential,
    tracked: true,
    charge: cost && { costOf: () => cost },
  };
  return [
    { serial, sentMethod: method, path, decodedPath: path, clientAddress: address, attribution },
    path,
    { status: 200, bytesIn: 0, bytesOut: 10, endedAt: performance.now(), totalMs: 2, upstreamMs: 1.5, ...outcome },
  ];
}

/** A batch of requests that ended at `time`, or `endedAt` milliseconds later. */
export function batchOf(requests, { time = Date.now(), sequence = 1, run = 'run' } = {}) {
  const writer = new BatchWriter(Infinity);
  for (const each of requests) writer.add(...requestLike({ endedAt: 0, ...each }));
  return { run, sequence, count: requests.length, text: writer.take({ run, sequence, node: 'node:1' }, time) };
}
