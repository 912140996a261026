import type { Cluster } from '@conclave/admin';
import type { Command } from 'commander';
import { calling, remote } from '../command.ts';
import { count, fieldColumns, report, say, sayTable } from '../output.ts';

const SPAN_UNITS = Object.entries({ d: 86_400, h: 3600, m: 60 });

function describeSpan(seconds: number): string {
  const [unit, size] = SPAN_UNITS.find(([, span]) => seconds >= 2 * span) ?? ['s', 1];
  return `${Math.floor(seconds / size)}${unit}`;
}

function describeDrain({ drain }: Cluster['nodes'][number]): string {
  if (!drain) return 'no';
  const { requests_in_flight: inFlight, idle_ms: idleMs } = drain;
  if (inFlight === null || idleMs === null) return 'yes';
  return inFlight > 0 ? `yes, ${count(inFlight, 'request')} under way` : `yes, idle for ${describeSpan(idleMs / 1000)}`;
}

export function addStatusCommand(program: Command): void {
  remote(program, 'status', 'list the live nodes', ['status', 'status --json']).action(
    calling(async (client, options) => {
      const cluster = await client.request('GET /tyk/cluster');
      const { nodes, term, revision, recovering } = cluster;
      report(options, cluster, () => {
        sayTable(nodes, {
          node: ({ id }) => id,
          role: ({ master }) => (master ? 'master' : 'follower'),
          ...fieldColumns('rank', 'version'),
          uptime: ({ uptime_seconds }) => describeSpan(uptime_seconds),
          revision: ({ applied_revision }) => applied_revision,
          heartbeat: ({ heartbeat_age_ms: age }) => (age === null ? null : `${Math.round(age)} ms ago`),
          ...(nodes.some(({ drain }) => drain) && { drained: describeDrain }),
        });
        const state = recovering ? '; the definitions are being put back into the store' : '';
        say('', `${count(nodes.length, 'node')}, term ${term}, revision ${revision}${state}`);
      });
    }),
  );
}
