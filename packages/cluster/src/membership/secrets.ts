// A change of secret takes three rolling restarts: [old, new], then [new, old], then new alone.
import type { Candidate, MemberList } from './member-list.ts';

const acceptedBy = (node: Candidate): readonly string[] => node.secret_fingerprints ?? [node.secret_fingerprint];
const accepts = (node: Candidate, fingerprint: string): boolean => acceptedBy(node).includes(fingerprint);

/** Why two nodes cannot share a cluster: each must accept the other's first secret. */
export function secretConflict(self: Candidate, peer: Candidate): string | undefined {
  const [isHeard, hears] = [accepts(peer, self.secret_fingerprint), accepts(self, peer.secret_fingerprint)];
  if (isHeard && hears) return undefined;
  const cause = `its secret differs from that of the running node ${peer.id}`;
  if (hears)
    return `${cause}, which lacks this node's first secret; add the new secret behind the old one on every node before you move it to the front`;
  if (isHeard)
    return `${cause}, whose first secret this node lacks; move the new secret to the front on every node before you drop the old one`;
  return `${cause}; all nodes of a cluster need the same secret. To change it, first add the new one behind it on every node`;
}

/** The places in this node's list of the secrets that its first has replaced. */
export function formerSecrets({ first_secrets: order = [] }: MemberList, self: Candidate): number[] {
  const earlier = order.slice(0, Math.max(0, order.indexOf(self.secret_fingerprint)));
  return acceptedBy(self).flatMap((fingerprint, at) => (earlier.includes(fingerprint) ? at : []));
}

export interface SecretChange {
  /** The step that is next: add the new secret, move it to the front, or drop the old ones. */
  readonly step: 'add' | 'promote' | 'drop';
  /** The ids of the nodes that have yet to take it. */
  readonly nodes: readonly string[];
}

/** Where a change of secret stands. Undefined if every node has one secret. */
export function secretChangeOf(order: readonly string[], nodes: readonly Candidate[]): SecretChange | undefined {
  const all = [...new Set(nodes.flatMap(acceptedBy))];
  if (all.length <= 1) return undefined;
  const newest = all.findLast((each) => !order.includes(each)) ?? order.findLast((each) => all.includes(each)) ?? '';
  const steps: [SecretChange['step'], isDue: (node: Candidate) => boolean][] = [
    ['add', (node) => !accepts(node, newest)],
    ['promote', (node) => node.secret_fingerprint !== newest],
    ['drop', (node) => acceptedBy(node).length > 1],
  ];
  return steps
    .map(([step, isDue]) => ({ step, nodes: nodes.filter(isDue).map(({ id }) => id) }))
    .find((change) => change.nodes.length > 0);
}
