import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { infoOf } from './servers.ts';

const WAIT_MS = 500;

/** Asks whether a replica has what a connection wrote. WAIT blocks its connection, so durable commits have their own. */
export class ReplicaWatch {
  readonly #gathering = new Map<Redis, Promise<boolean>>();
  #expectsReplicas: boolean;

  constructor(expectsReplicas: boolean) {
    this.#expectsReplicas = expectsReplicas;
  }

  /** Commits that end in one turn share a WAIT, so a dead replica does not cost each of them its own. */
  isUnreplicated(server: Redis): Promise<boolean> {
    const answer = this.#gathering.get(server) ?? this.#ask(server);
    this.#gathering.set(server, answer);
    return answer;
  }

  async #ask(server: Redis): Promise<boolean> {
    await nextTurn();
    this.#gathering.delete(server);
    const connected = (await infoOf(server, 'replication')).get('connected_slaves');
    if (connected === '0' || (connected === undefined && !this.#expectsReplicas)) return this.#expectsReplicas;
    this.#expectsReplicas = true;
    return (await server.wait(1, WAIT_MS).catch(() => 0)) === 0;
  }
}
