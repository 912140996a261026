import type { LogLine, NodeProcess } from './node-process.ts';

/** Requests in a minute. */
export const SAMPLE_RATE = 10;

/**
 * The demo's instructions. The master is first in `nodes`; the examples use the other two, so they outlive the master.
 */
export function guide([master, second, third]: readonly NodeProcess[], secret: string, key: string): string {
  if (!master || !second || !third) throw new Error('The demo needs three nodes');
  const admin = `-H 'X-Tyk-Authorization: ${secret}'`;
  const keyed = `-H 'Authorization: ${key}'`;
  return `
Conclave is running as a cluster of three:

${[master, second, third].map((node) => `  ${node.url}  admin ${node.adminUrl}  pid ${node.child.pid}${node === master ? '  master' : ''}`).join('\n')}

Console:      ${second.adminUrl}/tyk/console
Admin secret: ${secret}
API key:      ${key}

Call the sample API through any node. All three share the key's limit of ${SAMPLE_RATE} a minute:

  curl -i ${keyed} ${second.url}/demo/hello
  curl -i ${keyed} ${third.url}/demo/hello

Administer it through any node:

  curl ${admin} ${second.adminUrl}/tyk/cluster
  curl ${admin} ${third.adminUrl}/tyk/v1/apis

Kill the master. Within three seconds a MasterChanged line appears here and in the console, and
the next rank has taken over:

  kill -9 ${master.child.pid}
  curl ${admin} ${third.adminUrl}/tyk/master

Ctrl-C stops it all.
`;
}

/** A node's log line as a readable sentence; undefined for a line that the demo does not show. */
export function narrate(line: LogLine): string | undefined {
  const idOf = (node: unknown): string => (node as { id?: string } | null)?.id ?? 'nobody';
  switch (line.event) {
    case 'MasterChanged':
      return `MasterChanged: ${idOf(line.master)} takes over from ${idOf(line.previous)} in term ${line.term} (${line.reason})`;
    case 'NodeJoined':
      return `NodeJoined: ${idOf(line.node)}`;
    case 'NodeLeft':
      return `NodeLeft: ${idOf(line.node)} (${line.reason})`;
    case 'DefinitionsChanged':
      return `DefinitionsChanged: revision ${line.revision}`;
    default:
      return line.level === 'info' ? undefined : `${line.level}: ${line.msg}`;
  }
}
