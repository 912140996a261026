// Each fault does its harm, lets the load run against it, and mends it.
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../support/wait.js';
import { ownsPort } from './sockets.js';

/** Longer than a lease and the election after it. */
const PAST_A_LEASE_MS = 4500;

/** `upsetsStore`: Redis itself fails, so writes and keyed requests may get 503 anywhere. `upsetsLimits`: some node cannot reach it. */
export const FAULTS = {
  'kill-master': {
    async run({ world }) {
      const master = await world.master();
      await world.harming(master, async () => {
        await master.kill();
        await sleep(PAST_A_LEASE_MS);
        await world.restart(master);
      });
    },
  },

  // The master freezes with a commit on its way, which reaches Redis only after another node has been elected.
  'freeze-master': {
    topology: 'single',
    async run({ world, workload }) {
      const master = await world.master();
      const witness = world.nodes.find((node) => node !== master);
      await world.harming(master, async () => {
        await workload.pauseWrites();
        let release;
        master.relay.filter = (chunk, link) => {
          if (release || !chunk.includes('tyk.cluster.receipt.')) return true;
          master.signal('SIGSTOP');
          release = () => link.sendUp(chunk);
          return false;
        };
        const written = workload.writeOnce(master);
        await until('the commit is held', () => release);
        await until('another is master', async () => (await witness.must('GET /tyk/master')).id !== master.id);
        release();
        await sleep(200);
        workload.resumeWrites();
        await sleep(1000);
        master.signal('SIGCONT');
        await written;
      });
    },
  },

  'cut-from-redis': {
    topology: 'single',
    upsetsLimits: true,
    async run({ world, pick }) {
      const node = pick([await world.master(), pick(world.nodes)]);
      await world.harming(node, async () => {
        node.relay[pick(['silence', 'refuse'])]();
        await sleep(PAST_A_LEASE_MS);
        node.relay.heal();
      });
    },
  },

  'cut-from-master': {
    async run({ world, pick }) {
      const master = await world.master();
      const node = pick(world.nodes.filter((other) => other !== master));
      await world.harming(node, async () => {
        master.door.filter = (_chunk, link) => {
          link.silent ||= ownsPort(node.process.child.pid, link.clientPort);
          return !link.silent;
        };
        await sleep(PAST_A_LEASE_MS);
        master.door.heal();
      });
    },
  },

  'restart-redis': {
    topology: 'single',
    upsetsStore: true,
    async run({ world, pick }) {
      await world.redis.process.end();
      await sleep(pick([300, 2000, PAST_A_LEASE_MS]));
      await world.redis.launch();
    },
  },

  'sentinel-failover': {
    topology: 'sentinel',
    upsetsStore: true,
    async run({ world: { redis } }) {
      const { primary, replica } = redis;
      await primary.process.end();
      await until('the replica is promoted', async () => (await replica.call('role'))[0] === 'master');
      primary.words = [...primary.words.slice(0, 2), '--replicaof', replica.host, `${replica.port}`];
      await primary.launch();
      Object.assign(redis, { primary: replica, replica: primary });
      await redis.knowsReplica();
    },
  },

  flushall: {
    topology: 'single',
    upsetsStore: true,
    losesKeys: true,
    async run({ world }) {
      await world.redis.call('flushall');
      await sleep(PAST_A_LEASE_MS);
    },
  },

  'clock-skew': {
    async run({ world, pick }) {
      for (const node of [await world.master(), pick(world.nodes), pick(world.nodes)]) {
        node.signal('SIGUSR2');
        await sleep(1500);
      }
    },
  },

  'rolling-restart': {
    async run({ world }) {
      for (const node of world.nodes) {
        await world.harming(node, async () => {
          const code = await node.stop();
          if (code !== 0) throw new Error(`${node.id} ended with ${code}`);
          await world.restart(node);
        });
      }
    },
  },
};
