import type { NodeReport } from '@conclave/cluster';
import type { Command } from 'commander';
import { calling, remote } from '../command.ts';
import { count, report, say, sayTable } from '../output.ts';

interface ClusterView {
  readonly term: number;
  readonly revision: number;
  readonly recovering: boolean;
  readonly nodes: readonly NodeReport[];
}

function describeSpan(seconds: number): string {
  const [unit, size] = Object.entries({ d: 86_400, h: 3600, m: 60 }).find(([, span]) => seconds >= 2 * span) ?? [
    's',
    1,
  ];
  return `${Math.floor(seconds / size)}${unit}`;
}

export function addStatusCommand(program: Command): void {
  remote(program, 'status', 'list the live nodes', ['status', 'status --json']).action(
    calling(async (client, options) => {
      const cluster = await client.call<ClusterView>('GET /tyk/cluster');
      const { nodes, term, revision, recovering } = cluster;
      report(options, cluster, () => {
        sayTable(nodes, {
          node: ({ id }) => id,
          role: ({ master }) => (master ? 'master' : 'follower'),
          rank: ({ rank }) => rank,
          version: ({ version }) => version,
          uptime: ({ uptime_seconds }) => describeSpan(uptime_seconds),
          revision: ({ applied_revision }) => applied_revision,
          heartbeat: ({ heartbeat_age_ms: age }) => (age === null ? null : `${Math.round(age)} ms ago`),
        });
        const state = recovering ? '; the definitions are being put back into the store' : '';
        say('', `${count(nodes.length, 'node')}, term ${term}, revision ${revision}${state}`);
      });
    }),
  );
}
