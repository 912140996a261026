// Each fault breaks something, lets the load run against it, and repairs it.
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../support/wait.js';
import { ownsPort } from './sockets.js';

/** Longer than a lease and the election after it. */
const PAST_A_LEASE_MS = 4500;

/** `upsetsStore`: Redis itself fails, so writes and keyed requests may get 503 anywhere. `upsetsLimits`: some node cannot reach it. */
export const FAULTS = {
  'kill-master': {
    async run({ deployment }) {
      const master = await deployment.master();
      await deployment.disrupting(master, async () => {
        await master.kill();
        await sleep(PAST_A_LEASE_MS);
        await deployment.restart(master);
      });
    },
  },

  // The master freezes with a commit on its way, which reaches Redis only after another node has been elected.
  'freeze-master': {
    topology: 'single',
    async run({ deployment, workload }) {
      const master = await deployment.master();
      const witness = deployment.nodes.find((node) => node !== master);
      await deployment.disrupting(master, async () => {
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
    async run({ deployment, pick }) {
      const node = pick([await deployment.master(), pick(deployment.nodes)]);
      await deployment.disrupting(node, async () => {
        node.relay[pick(['silence', 'refuse'])]();
        await sleep(PAST_A_LEASE_MS);
        node.relay.heal();
      });
    },
  },

  'cut-from-master': {
    async run({ deployment, pick }) {
      const master = await deployment.master();
      const node = pick(deployment.nodes.filter((other) => other !== master));
      await deployment.disrupting(node, async () => {
        master.peerRelay.filter = (_chunk, link) => {
          link.silent ||= ownsPort(node.process.child.pid, link.clientPort);
          return !link.silent;
        };
        await sleep(PAST_A_LEASE_MS);
        master.peerRelay.heal();
      });
    },
  },

  'restart-redis': {
    topology: 'single',
    upsetsStore: true,
    async run({ deployment, pick }) {
      await deployment.redis.process.end();
      await sleep(pick([300, 2000, PAST_A_LEASE_MS]));
      await deployment.redis.launch();
    },
  },

  'sentinel-failover': {
    topology: 'sentinel',
    upsetsStore: true,
    async run({ deployment: { redis } }) {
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
    async run({ deployment }) {
      await deployment.redis.call('flushall');
      await sleep(PAST_A_LEASE_MS);
    },
  },

  'clock-skew': {
    async run({ deployment, pick }) {
      for (const node of [await deployment.master(), pick(deployment.nodes), pick(deployment.nodes)]) {
        node.signal('SIGUSR2');
        await sleep(1500);
      }
    },
  },

  'rolling-restart': {
    async run({ deployment }) {
      for (const node of deployment.nodes) {
        await deployment.disrupting(node, async () => {
          const code = await node.stop();
          if (code !== 0) throw new Error(`${node.id} ended with ${code}`);
          await deployment.restart(node);
        });
      }
    },
  },
};
