import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Client } from '../client.ts';
import { calling, remote } from '../command.ts';
import { Failure } from '../failure.ts';
import { count, note, report, say } from '../output.ts';
import { parseSeconds } from '../values.ts';

const POLL_MS = 200;
const DEFAULT_WAIT_SECONDS = 300;
const DEFAULT_IDLE_SECONDS = 5;

interface DrainOptions {
  readonly force?: boolean;
  readonly wait?: boolean;
  readonly idleFor?: number;
  readonly maxWait?: number;
}

async function awaitIdle(
  client: Client,
  id: string,
  { idleFor = DEFAULT_IDLE_SECONDS, maxWait = DEFAULT_WAIT_SECONDS }: DrainOptions,
): Promise<void> {
  const startedAt = performance.now();
  const deadline = startedAt + maxWait * 1000;
  note(`Waiting until ${id} has had no request for ${idleFor} s`);
  for (; ; await sleep(POLL_MS)) {
    const waitedMs = performance.now() - startedAt;
    const node = (await client.request('GET /tyk/cluster')).nodes.find((each) => each.id === id);
    if (!node) throw new Failure(`${id} has left the cluster, so whether it is idle is not known`);
    if (node.drain === undefined)
      throw new Failure(`${client.url} runs an earlier release, which does not report a drain`);
    if (!node.drain) throw new Failure(`${id} is no longer drained: it was undrained, or has restarted`);
    const { requests_in_flight: inFlight, idle_ms: idleMs } = node.drain;
    // A heartbeat from before this command would miss a request that began just before it.
    const isFresh = (node.heartbeat_age_ms ?? Infinity) + POLL_MS < waitedMs;
    if (isFresh && inFlight === 0 && (idleMs ?? 0) >= idleFor * 1000) return;
    if (performance.now() < deadline) continue;
    const state = inFlight ? `has ${count(inFlight, 'request')} under way` : 'was not idle for long enough';
    throw new Failure(`after ${maxWait} s, ${id} ${inFlight === null ? 'has not reported' : state}. It stays drained`);
  }
}

function explainForce(error: unknown): never {
  if (!(error instanceof Failure) || error.code !== 'last_serving_node') throw error;
  throw new Failure(`${error.message}. Give --force to drain it all the same`, error.exitCode, error.code);
}

export function addDrainCommands(program: Command): void {
  remote(
    program,
    'drain <node>',
    'take a node out of service: it fails its probes, hands over, and serves what still reaches it',
    ['drain 10.0.0.5:9696 --wait', 'drain 10.0.0.5 --wait --idle-for 15s --max-wait 10m'],
    "Name it by its id in `conclave status`, its admin API's URL or its host. It stays drained until `undrain` or a restart.",
  )
    .option('--wait', 'end only once it is idle')
    .option(
      '--idle-for <span>',
      `wait until it has had no request for this long (default: ${DEFAULT_IDLE_SECONDS}s)`,
      parseSeconds,
    )
    .option('--max-wait <span>', `wait, and fail after this long (default: ${DEFAULT_WAIT_SECONDS}s)`, parseSeconds)
    .option('--force', 'drain it even if no other node serves')
    .action(
      calling<DrainOptions>(async (client, options, node) => {
        const call = { path: { node }, query: { force: options.force }, retry: 'always' } as const;
        const result = await client.request('POST /tyk/v1/nodes/{node}/drain', call).catch(explainForce);
        const { id, changed, master } = result;
        const waits = options.wait || options.idleFor !== undefined || options.maxWait !== undefined;
        if (waits) await awaitIdle(client, id, options);
        const state = `${changed ? 'is' : 'was already'} drained${waits ? ', and is idle' : ''}`;
        report(options, result, () => say(`${id} ${state}. The master is ${master}.`));
      }),
    );

  remote(program, 'undrain <node>', 'put a drained node back into service', ['undrain 10.0.0.5:9696']).action(
    calling(async (client, options, node) => {
      const result = await client.request('POST /tyk/v1/nodes/{node}/undrain', { path: { node }, retry: 'always' });
      report(options, result, () => say(`${result.id} ${result.changed ? 'is back in service' : 'was not drained'}.`));
    }),
  );
}
