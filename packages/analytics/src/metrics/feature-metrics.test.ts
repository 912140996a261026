import { defineMetric } from '@conclave/core';
import { expect, test } from 'vitest';
import { Exposition } from './exposition.ts';
import { FeatureSeries, renderFeatures } from './feature-metrics.ts';
import { emptySnapshot, sumOf } from './snapshot.ts';

const things = defineMetric({ name: 'things_total', type: 'counter', help: 'Things.', labels: ['api', 'result'] });
const waits = defineMetric({ name: 'waits_seconds', type: 'histogram', help: 'Waits.', labels: ['api'] });

function processOf() {
  const snapshot = emptySnapshot();
  return [new FeatureSeries(snapshot.features), snapshot];
}

function linesOf(...snapshots) {
  const page = new Exposition();
  renderFeatures(page, sumOf(snapshots));
  return page.text.split('\n').filter((line) => /^(things_total|waits_seconds_(sum|count))/.test(line));
}

test('the series of several processes add up, and a new one shows as 0', () => {
  const processes = [processOf(), processOf()];
  for (const [metrics] of processes) {
    metrics.series(things, { api: 'a"b', result: 'good' }).add(2);
    metrics.series(things, { result: 'bad', api: 'a"b' });
    metrics.series(waits, { api: 'shop' }).add(250);
  }
  expect(linesOf(...processes.map(([, snapshot]) => snapshot))).toEqual([
    'things_total{api="a\\"b",result="good"} 4',
    'things_total{api="a\\"b",result="bad"} 0',
    'waits_seconds_sum{api="shop"} 0.5',
    'waits_seconds_count{api="shop"} 2',
  ]);
});

test('series beyond the bound share one, and forgetting makes room', () => {
  const [metrics, snapshot] = processOf();
  for (let at = 0; at < 2005; at++) metrics.series(things, { api: `api-${at}`, result: 'api-7' }).add(1);
  expect(linesOf(snapshot)).toHaveLength(2001);
  expect(linesOf(snapshot).at(-1)).toBe('things_total{api="{other}",result="{other}"} 5');
  for (const api of ['api-7', 'api-8']) metrics.forget('api', api);
  metrics.series(things, { api: 'late', result: 'good' }).add(1);
  expect(linesOf(snapshot)).toHaveLength(2000);
  expect(linesOf(snapshot).at(-1)).toBe('things_total{api="late",result="good"} 1');
});
