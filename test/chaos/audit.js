const monthOf = (time) => new Date(time).toISOString().slice(0, 7);
const wholeOf = (unit, amount) => (unit === 'usd' ? Math.round(amount * 1e6) : amount);
const costIn = ({ requests, tokens, usd }) => ({ requests, tokens, usd: wholeOf('usd', usd) });

/**
 * Reads what the accounts are charged and what the usage report says, with money in millionths. The load may go on, so
 * it notes when it began and ended, and which processes were running.
 */
export async function audit({ nodes }, accounts) {
  const [node] = nodes;
  const from = performance.now();
  const charged = new Map();
  for (const { tenant, unit } of accounts) {
    const { items } = await node.must(`GET /tyk/v1/tenants/${tenant}/spend`);
    const { spent, reserved } = items.find(({ kind }) => kind === 'budget');
    // A dead node's reservations are charged, but show as spent only once their leases end.
    charged.set(tenant, wholeOf(unit, spent + reserved));
  }
  const months = new Set([performance.timeOrigin, Date.now()].map(monthOf));
  const reports = await Promise.all([...months].map((month) => node.must(`GET /tyk/v1/usage?month=${month}`)));
  return {
    from,
    to: performance.now(),
    running: nodes.map(({ process }) => process.child.pid),
    charged,
    rows: reports.flatMap(({ items }) => items.map((row) => ({ tenant: row.tenant, ...costIn(row) }))),
    mayBeShortBy: reports.map((report) => costIn(report.may_be_short_by)),
  };
}
