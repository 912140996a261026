// Holds a recorded history to the promises in docs/metering.md. Each check returns the violations that it finds.
// `audits` has one audit from just before each time that Redis was emptied, and one from the end.
import { during, groupBy } from './history.js';

const UNITS = ['requests', 'tokens', 'usd'];
const ONE_REQUEST = { requests: 1, tokens: 0, usd: 0 };

const sumOf = (costs, unit) => costs.reduce((sum, cost) => sum + (cost?.[unit] ?? 0), 0);
const usedBy = (calls, unit) =>
  sumOf(
    calls.map(({ used }) => used),
    unit,
  );

/** Each account with its calls, but for those in use while Redis lost counters. A hard budget has no other excuse. */
function intactAccounts({ accounts, calls }) {
  const byTenant = groupBy(calls, ({ tenant }) => tenant);
  return accounts
    .map((account) => ({ ...account, calls: byTenant.get(account.tenant) ?? [] }))
    .filter((account) => !account.calls.some((call) => during(call, 'losesCounters')));
}

export function budgetsHold(history) {
  return intactAccounts(history).flatMap(({ tenant, unit, max, calls }) => {
    const used = usedBy(calls, unit);
    return used > max ? `overspent: ${tenant} used ${used} ${unit} of ${max}` : [];
  });
}

export function useIsCharged(history) {
  return intactAccounts(history).flatMap(({ tenant, unit, calls }) =>
    history.audits.flatMap(({ from, charged }) => {
      const used = usedBy(
        calls.filter(({ arrivedAt }) => arrivedAt < from),
        unit,
      );
      const amount = charged.get(tenant);
      return amount < used ? `undercharged: ${tenant} used ${used} ${unit}, and was charged ${amount}` : [];
    }),
  );
}

/** A dead or frozen node's places are freed in time, so its calls do not count. */
export function callsInFlightAreBounded(history) {
  return intactAccounts(history)
    .filter(({ maxInFlight }) => maxInFlight)
    .flatMap(({ tenant, maxInFlight, calls }) => {
      const served = calls.filter(({ workedUntil, disrupted }) => workedUntil && !disrupted);
      const runningAt = (time) =>
        served.filter(({ arrivedAt, workedUntil }) => arrivedAt <= time && time < workedUntil);
      const peak = Math.max(...served.map(({ arrivedAt }) => runningAt(arrivedAt).length));
      return peak > maxInFlight ? `too many in flight: ${tenant} had ${peak} calls at once, of ${maxInFlight}` : [];
    });
}

/** The least and the most that each request with a caller adds to the report, and from when the least is certain. */
function billsOf({ requests, calls }) {
  const keyed = requests
    .filter(({ kind }) => kind !== 'keyless')
    .map((request) => ({
      ...request,
      most: ONE_REQUEST,
      ...(request.status === 200 && { used: ONE_REQUEST, arrivedAt: request.endedAt }),
    }));
  return [...keyed, ...calls].map(({ tenant, pid, beganAt, arrivedAt, status, used, most }) => {
    // With no whole response, a client cannot know whether its request was admitted.
    const isInDoubt = typeof status !== 'number';
    return { tenant, pid, beganAt, arrivedAt, least: used, most: isInDoubt ? most : used };
  });
}

export function reportIsNeverTooHigh(history) {
  const byTenant = groupBy(billsOf(history), ({ tenant }) => tenant);
  return history.audits.flatMap(({ to, rows }) =>
    [...groupBy(rows, ({ tenant }) => tenant)].flatMap(([tenant, own]) => {
      const possible = (byTenant.get(tenant) ?? []).filter(({ beganAt }) => beganAt < to).map(({ most }) => most);
      return UNITS.flatMap((unit) => {
        const [reported, most] = [sumOf(own, unit), sumOf(possible, unit)];
        return reported > most ? `report too high: ${tenant} has ${reported} ${unit}, of at most ${most}` : [];
      });
    }),
  );
}

/** For each audit and unit, how much the report lacks at least, and the bound that it states over all tenants. */
export function shortfallsOf(history) {
  const bills = billsOf(history);
  return history.audits.flatMap(({ from, rows, mayBeShortBy }, at, audits) => {
    const emptied = audits[at - 1];
    // What a store loses of processes that have ended is in no bound.
    const isForgotten = ({ pid, beganAt }) => emptied && beganAt < emptied.to && !emptied.running.includes(pid);
    const due = bills.filter((bill) => bill.arrivedAt < from && !isForgotten(bill));
    const byTenant = [...groupBy(due, ({ tenant }) => tenant)].map(([tenant, own]) => ({
      certain: own.map(({ least }) => least),
      reported: rows.filter((row) => row.tenant === tenant),
    }));
    return UNITS.map((unit) => {
      const lacks = byTenant.map(({ certain, reported }) => Math.max(0, sumOf(certain, unit) - sumOf(reported, unit)));
      return { unit, short: lacks.reduce((sum, lack) => sum + lack, 0), bound: sumOf(mayBeShortBy, unit) };
    });
  });
}

export function reportStatesItsShortfall(history) {
  return shortfallsOf(history)
    .filter(({ short, bound }) => short > bound)
    .map(({ unit, short, bound }) => `report too low: it lacks ${short} ${unit}, and admits to ${bound}`);
}

/** Every node logs each event, so only one with another id is a second. */
export function thresholdEventsIn(logs) {
  const lines = logs.flat().filter(({ event }) => event === 'QuotaThreshold');
  return [...new Map(lines.map((line) => [line.event_id, line])).values()];
}

export function thresholdsComeOnce(history) {
  const intact = new Set(intactAccounts(history).map(({ tenant }) => tenant));
  const events = thresholdEventsIn(history.logs).filter(({ tenant }) => intact.has(tenant));
  return [...groupBy(events, ({ tenant, source, unit, threshold }) => `${threshold}% of ${tenant}'s ${source} ${unit}`)]
    .filter(([, same]) => same.length > 1)
    .map(([name, same]) => `repeated threshold: ${same.length} events for ${name}`);
}

export function checkSpending(history) {
  const ofLimits = [budgetsHold, useIsCharged, callsInFlightAreBounded, thresholdsComeOnce];
  return [...ofLimits, reportIsNeverTooHigh, reportStatesItsShortfall].flatMap((one) => one(history));
}

/** Figures that show whether a run put these checks to work. */
export function describeSpending(history) {
  const { calls, accounts, logs } = history;
  const rejected = (code) => calls.filter(({ error }) => error === code);
  const admitted = calls.filter(({ used }) => used);
  return {
    admitted: admitted.length,
    left: admitted.filter(({ leaves, status }) => leaves && status !== 200).length,
    budgets: accounts.length,
    checked: intactAccounts(history).length,
    usedUp: new Set(rejected('budget_exceeded').map(({ tenant }) => tenant)).size,
    overInFlight: rejected('too_many_in_flight').length,
    thresholds: thresholdEventsIn(logs).length,
    shortfalls: shortfallsOf(history),
  };
}
