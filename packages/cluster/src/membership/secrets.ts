// A change of secret takes three rolling restarts: [old, new], then [new, old], then new alone.
import type { Candidate } from './member-list.ts';

export type SecretHolder = Pick<Candidate, 'id' | 'secret_fingerprint' | 'secret_fingerprints'>;

const acceptedBy = (node: SecretHolder): readonly string[] => node.secret_fingerprints ?? [node.secret_fingerprint];
const accepts = (node: SecretHolder, fingerprint: string): boolean => acceptedBy(node).includes(fingerprint);

/** Why two nodes cannot share a cluster: each must accept the other's first secret. */
export function secretConflict(self: SecretHolder, peer: SecretHolder): string | undefined {
  const [isHeard, hears] = [accepts(peer, self.secret_fingerprint), accepts(self, peer.secret_fingerprint)];
  if (isHeard && hears) return undefined;
  const cause = `its secret differs from that of the running node ${peer.id}`;
  if (hears)
    return `${cause}, which lacks this node's first secret; add the new secret behind the old one on every node before you move it to the front`;
  if (isHeard)
    return `${cause}, whose first secret this node lacks; move the new secret to the front on every node before you drop the old one`;
  return `${cause}; all nodes of a cluster need the same secret. To change it, first add the new one behind it on every node`;
}

export interface SecretChange {
  /** The step that is next. `match`: the nodes have added different secrets. */
  readonly step: 'add' | 'promote' | 'drop' | 'match';
  /** The ids of the nodes that have yet to take it; for `match`, one for each secret. */
  readonly nodes: readonly string[];
}

/** How one node's secrets stand to those of the live members. */
export class SecretStatus {
  readonly #self: SecretHolder;
  readonly #order: readonly string[];
  readonly #nodes: readonly SecretHolder[];

  /** `order` has the secrets that have been some member's first, the earliest first. */
  constructor(self: SecretHolder, order: readonly string[], nodes: readonly SecretHolder[]) {
    this.#self = self;
    this.#order = order;
    this.#nodes = nodes;
  }

  get hasMembers(): boolean {
    return this.#nodes.length > 0;
  }

  /** The other node may be only a lease that has outlived it. */
  get hasConflict(): boolean {
    return this.#nodes.some((node) => secretConflict(this.#self, node));
  }

  /** No member writes under another secret than this node's first. */
  get isFirstEverywhere(): boolean {
    return this.#nodes.every((node) => node.secret_fingerprint === this.#self.secret_fingerprint);
  }

  /** The places in this node's list of the secrets that its first has replaced. */
  get replaced(): number[] {
    const earlier = this.#order.slice(0, Math.max(0, this.#order.indexOf(this.#self.secret_fingerprint)));
    return acceptedBy(this.#self).flatMap((fingerprint, at) => (earlier.includes(fingerprint) ? at : []));
  }

  /** Undefined if every node has one secret. `former` are the places in this node's list of secrets that may be dropped. */
  change(former: readonly number[] = []): SecretChange | undefined {
    const nodes = this.#nodes;
    const all = [...new Set(nodes.flatMap(acceptedBy))];
    if (all.length <= 1) return undefined;
    const candidates = all.filter((each) => !former.some((at) => acceptedBy(this.#self)[at] === each));
    const added = candidates.filter((each) => !this.#order.includes(each));
    if (!nodes.some((node) => added.every((each) => accepts(node, each))))
      return { step: 'match', nodes: added.flatMap((each) => nodes.find((node) => accepts(node, each))?.id ?? []) };
    const newest = added.at(-1) ?? this.#order.findLast((each) => candidates.includes(each)) ?? '';
    const steps: [SecretChange['step'], isDue: (node: SecretHolder) => boolean][] = [
      ['add', (node) => !accepts(node, newest)],
      ['promote', (node) => node.secret_fingerprint !== newest],
      ['drop', (node) => acceptedBy(node).length > 1],
    ];
    return steps
      .map(([step, isDue]) => ({ step, nodes: nodes.filter(isDue).map(({ id }) => id) }))
      .find((change) => change.nodes.length > 0);
  }
}
