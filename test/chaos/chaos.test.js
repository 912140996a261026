import { expect, test } from 'vitest';
import { picker, runChaos } from './chaos.js';
import { check } from './checker.js';
import { buildWithoutFencing } from './unfenced.js';
import { QUOTA } from './workload.js';

const LONG = { timeout: 600_000 };

test('five nodes keep their promises through a short run of faults', LONG, async () => {
  const faults = ['clock-skew', 'kill-master', 'freeze-master', 'flushall'];
  const { violations, acknowledged, requests, spending } = await runChaos({ faults, pick: picker(1) });
  expect(violations).toEqual([]);
  expect(Math.min(acknowledged, requests, spending.admitted)).toBeGreaterThan(20);
  expect(spending.usedUp).toBeGreaterThan(0);
});

test('five nodes keep their promises through the order of a certificate and a change of secret', LONG, async () => {
  const { violations, acknowledged } = await runChaos({
    faults: ['order-certificate', 'change-secret'],
    pick: picker(1),
  });
  expect(violations).toEqual([]);
  expect(acknowledged).toBeGreaterThan(20);
});

test('with fencing removed, the checker catches the stale write', LONG, async () => {
  const { violations } = await runChaos({ faults: ['freeze-master'], pick: picker(1), program: buildWithoutFencing() });
  expect(violations).toEqual([expect.stringMatching(/^stale write: revision \d+ came from term 1, in term 2$/)]);
});

test('the checker catches each other kind of violation', () => {
  const calm = { node: 'n', faults: [{ name: 'none' }], disrupted: false, status: 200 };
  const life = (id, revision) =>
    ['added', 'edited'].map((state, at) => ({ ...calm, id, state, revision: revision + at }));
  const violations = check({
    logs: [],
    certificates: { orders: 2, issued: 1, hosts: new Map([['shop.test', ['ab', null]]]) },
    writes: [
      ...life('lost', 1),
      ...life('twice', 3),
      ...life('split', 4),
      { ...calm, id: 'refused', state: 'added', status: 503 },
    ],
    outcomes: new Map([
      ['lost', { versions: ['added'], served: ['added'] }],
      ['twice', { versions: ['added', 'edited', 'added', 'edited'], served: ['edited'] }],
      ['split', { versions: ['added', 'edited'], served: ['edited', 'added'] }],
      ['refused', { versions: [], served: ['deleted'] }],
    ]),
    requests: [
      { ...calm, kind: 'keyless', status: 502 },
      ...Array(QUOTA + 1).fill({ ...calm, kind: 'metered', key: 'k' }),
    ],
  });
  const kinds = [
    'lost write',
    'write applied twice',
    'no convergence',
    'two writes',
    'failed write',
    'failed keyless request',
    'overshoot',
    'lost certificate',
    'ordered twice',
  ];
  expect(violations).toEqual(kinds.map((kind) => expect.stringContaining(kind)));
});
