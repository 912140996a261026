import { expect, test } from 'vitest';
import { requestsSucceed } from './checker.js';
import { FAULTS } from './faults.js';
import { checkSpending } from './spending-checker.js';

const cost = (requests, tokens) => ({ requests, tokens, usd: 2 * tokens });
const under = (name) => ({ faults: [{ name, ...FAULTS[name] }] });

/** It reserves 60 tokens, uses 50, and is at the provider for one moment from `at`. */
const call = (at, patch) => ({
  ...{ kind: 'model', tenant: 'shop', node: 'n', pid: 1, status: 200, ...under('none') },
  ...{ beganAt: at, arrivedAt: at, workedUntil: at + 1, most: cost(1, 60), used: cost(1, 50) },
  ...patch,
});

const audit = ({ charged = 100, reported = cost(2, 100), bound = cost(0, 0), ...patch } = {}) => ({
  ...{ from: 10, to: 11, running: [1], charged: new Map([['shop', charged]]) },
  ...{ rows: [{ tenant: 'shop', ...reported }], mayBeShortBy: [bound] },
  ...patch,
});

const event = (event_id, threshold = 80) => ({
  ...{ event: 'QuotaThreshold', tenant: 'shop', source: 'tenant', unit: 'tokens' },
  ...{ event_id, threshold },
});

/** The kinds of violation in a history of two calls that just fill their budget, once it is patched. */
function kindsIn({ account, ...patch }) {
  const accounts = [{ tenant: 'shop', unit: 'tokens', max: 100, maxInFlight: 1, ...account }];
  const history = { accounts, calls: [call(1), call(2)], requests: [], logs: [], audits: [audit()], ...patch };
  return [...new Set(checkSpending(history).map((violation) => violation.split(':')[0]))];
}

const unanswered = [call(1), call(2, { status: 'ECONNRESET' })];
const emptied = (running) => [audit({ running }), audit({ from: 20, to: 21, rows: [], charged: new Map() })];

test.each([
  ['overspent', 'a token too many', { account: { max: 99 } }],
  ['overspent', 'a millionth too many', { account: { unit: 'usd', max: 199 }, audits: [audit({ charged: 200 })] }],
  ['undercharged', 'a token that is not charged', { audits: [audit({ charged: 99 })] }],
  ['undercharged', 'a free call whose client left', { calls: unanswered, audits: [audit({ charged: 50 })] }],
  ['too many in flight', 'calls that overlap', { calls: [call(1), call(1.5)] }],
  ['repeated threshold', 'two events for one threshold', { logs: [[event('a')], [event('b')]] }],
  ['report too high', 'a request too many', { audits: [audit({ reported: cost(3, 100) })] }],
  ['report too high', 'a reservation in place of the usage', { audits: [audit({ reported: cost(2, 110) })] }],
  ['report too high', 'more than a reservation', { calls: unanswered, audits: [audit({ reported: cost(2, 111) })] }],
  [
    'report too high',
    'a rejected call in the report',
    {
      calls: [call(1), call(2), call(3, { status: 429, used: undefined })],
      audits: [audit({ reported: cost(3, 100) })],
    },
  ],
  ['report too low', 'a loss beyond the bound', { audits: [audit({ reported: cost(1, 50), bound: cost(1, 49) })] }],
  ['report too low', 'a lost keyed request', { requests: [call(3, { kind: 'keyed', tenant: 'acme', endedAt: 4 })] }],
  ['report too low', "an unstated loss of a running process's counts", { audits: emptied([1]) }],
])('the checker says "%s" of %s', (kind, _, patch) => {
  expect(kindsIn(patch)).toEqual([kind]);
});

test.each([
  ['a budget that is just filled', {}],
  ['one event in two logs, and another threshold', { logs: [[event('a')], [event('a'), event('b', 100)]] }],
  ['the reservation of a client that left', { calls: unanswered, audits: [audit({ reported: cost(2, 110) })] }],
  ['a loss within the bound', { audits: [audit({ reported: cost(1, 50), bound: cost(1, 50) })] }],
  ["the loss of an ended process's counts", { audits: emptied([2]) }],
  ['a call after the audit', { account: { max: 150 }, calls: [call(1), call(2), call(12)] }],
])('the checker allows %s', (_, patch) => {
  expect(kindsIn(patch)).toEqual([]);
});

test('only a fault that loses counters excuses an overspent budget', () => {
  const excuses = (name) => kindsIn({ account: { max: 99 }, calls: [call(1), call(2, under(name))] }).length === 0;
  expect(Object.keys(FAULTS).filter(excuses)).toEqual(['sentinel-failover', 'flushall']);
});

test('a call may be rejected or left, but may not fail', () => {
  const calls = [{ status: 429 }, { status: 'ECONNRESET', leaves: true }, { status: 503, leaves: true }];
  expect(requestsSucceed({ requests: [], calls: calls.map((patch) => call(1, patch)) })).toEqual([
    'failed model request: n gave 503 during none',
  ]);
});
