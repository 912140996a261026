import { expect, test } from 'vitest';
import { requestLike } from '../analytics.fixture.ts';
import { ProcessMetrics } from './process-metrics.ts';
import { renderMetrics } from './render.ts';

const NODE = {
  version: '1',
  isMaster: true,
  term: 1,
  members: 1,
  revision: 1,
  storeIsUp: true,
  upstreams: [],
  certificates: [],
};

function snapshotAfter(work) {
  const metrics = new ProcessMetrics(2);
  work((api, outcome) => metrics.count(metrics.of(api), requestLike(outcome)[2]), metrics);
  metrics.close();
  return JSON.parse(JSON.stringify(metrics.snapshot()));
}

test('the snapshots of several processes add up', () => {
  const first = snapshotAfter((count) => count('__proto__', { totalMs: 1 }));
  const second = snapshotAfter((count) => {
    count('__proto__', { totalMs: 40_000 });
    count('b', { status: 429, error: 'rate_limited' });
  });
  expect(renderMetrics([first, second], NODE).split('\n')).toEqual(
    expect.arrayContaining([
      'conclave_requests_total{api="__proto__",status="2xx"} 2',
      'conclave_requests_total{api="b",status="4xx"} 1',
      'conclave_refusals_total{reason="rate_limited"} 1',
      'conclave_request_duration_seconds_bucket{api="__proto__",le="0.001"} 1',
      'conclave_request_duration_seconds_bucket{api="__proto__",le="30"} 1',
      'conclave_request_duration_seconds_sum{api="__proto__"} 40.001',
      'conclave_request_duration_seconds_count{api="__proto__"} 2',
    ]),
  );
});

test('only so many APIs have series, and one that is deleted gives up its place', () => {
  const { apis } = snapshotAfter((count, metrics) => {
    for (const api of 'abcd') count(api);
    metrics.forget('a');
    count('e');
  });
  expect(Object.keys(apis)).toEqual(['b', '{other}', 'e']);
});

test('tries, ejections, retries and copies are counted by upstream and target, and add up', () => {
  const snapshot = snapshotAfter((_count, { upstreams }) => {
    const meter = upstreams.of('shop');
    meter.target('__proto__').tried(503, 2);
    meter.target('__proto__').tried(undefined, 4);
    meter.target('__proto__').ejected();
    for (const what of ['retried', 'mirror_dropped_busy']) meter.count(what);
  });
  expect(renderMetrics([snapshot, snapshot], NODE).split('\n')).toEqual(
    expect.arrayContaining([
      'conclave_target_requests_total{api="shop",target="__proto__",status="none"} 2',
      'conclave_target_requests_total{api="shop",target="__proto__",status="2xx"} 0',
      'conclave_target_requests_total{api="shop",target="__proto__",status="5xx"} 2',
      'conclave_target_duration_seconds_sum{api="shop",target="__proto__"} 0.012',
      'conclave_target_ejections_total{api="shop",target="__proto__"} 2',
      'conclave_retries_total{api="shop",result="made"} 2',
      'conclave_retries_total{api="shop",result="over_budget"} 0',
      'conclave_mirrored_requests_total{api="shop",result="dropped_busy"} 2',
    ]),
  );
});

test('only so many upstreams and targets have series, and one that is removed gives up its place', () => {
  const { upstreams } = snapshotAfter((_count, { upstreams }) => {
    const tryAt = (id, labels) => [...labels].map((label) => upstreams.of(id).target(label).tried(200, 1));
    tryAt('gone', 'a');
    tryAt('shop', 'abcde');
    tryAt('late', 'a');
    upstreams.forget('gone');
    upstreams.of('shop').keepOnly(new Set('bc'));
    tryAt('next', 'xyz');
  });
  expect(Object.entries(upstreams).map(([id, { targets }]) => [id, Object.keys(targets).join()])).toEqual([
    ['shop', 'b,c,{other}'],
    ['{other}', '{other}'],
    ['next', 'x,y,{other}'],
  ]);
});
