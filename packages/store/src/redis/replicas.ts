import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Client } from './clients.ts';
import { infoOf } from './info.ts';

const WAIT_MS = 500;
/** The wait while no replica is known. A nearby replica confirms within it, and then gets the full wait. */
const PROBE_WAIT_MS = 25;

/** Asks whether a replica has what a connection wrote. */
export class ReplicaWatch {
  readonly #gathering = new Map<Client, Promise<boolean>>();
  #expectsReplicas: boolean;

  constructor(expectsReplicas: boolean) {
    this.#expectsReplicas = expectsReplicas;
  }

  /** Commits that end in one turn share a WAIT, so a dead replica costs them one timeout in all. */
  isUnreplicated(server: Client): Promise<boolean> {
    const result = this.#gathering.get(server) ?? this.#ask(server);
    this.#gathering.set(server, result);
    return result;
  }

  /** For a user who may not run INFO, a confirmation is the only sign that a replica exists. */
  async isConfirmed(server: Client, waitMs: number = WAIT_MS): Promise<boolean> {
    const isConfirmed = (await server.wait(1, waitMs).catch(() => 0)) > 0;
    this.#expectsReplicas ||= isConfirmed;
    return isConfirmed;
  }

  async #ask(server: Client): Promise<boolean> {
    await nextTurn();
    this.#gathering.delete(server);
    const connected = (await infoOf(server, 'replication')).get('connected_slaves');
    if (connected === '0') return this.#expectsReplicas;
    this.#expectsReplicas ||= connected !== undefined;
    return !(await this.isConfirmed(server, this.#expectsReplicas ? WAIT_MS : PROBE_WAIT_MS)) && this.#expectsReplicas;
  }
}
