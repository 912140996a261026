// Each fault breaks something, lets the load run against it, and repairs it.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../support/wait.js';
import { ownsPort } from './sockets.js';

/** Longer than a lease and the election after it. */
const PAST_A_LEASE_MS = 4500;

/**
 * `upsetsStore`: Redis itself fails, so writes and keyed requests may get 503 anywhere. `upsetsLimits`: some node cannot
 * reach it. `losesCounters`: it may forget charges. `losesKeys`: it forgets everything.
 */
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
    losesCounters: true,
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
    losesCounters: true,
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
    run: ({ deployment }) => restartEach(deployment),
  },

  // The secret is also the pepper of the workload's native key.
  'change-secret': {
    async run({ deployment }) {
      const old = deployment.nodes[0].secret;
      const next = `secret-${randomUUID()}`;
      for (const secret of [[old, next], [next, old], next]) await restartEach(deployment, { secret });
    },
  },

  // The master dies or freezes while the authority is asking for its challenge, which another node then answers.
  'order-certificate': {
    needsAuthority: true,
    async run({ deployment, pick }) {
      const { cluster, hosts, pebble } = deployment;
      const master = await deployment.master();
      const witness = pick(deployment.nodes.filter((node) => node !== master));
      const host = `host-${hosts.length}.example.test`;
      let answer;
      Object.assign(pebble.front, { hits: 0, port: witness.port, gate: new Promise((resolve) => (answer = resolve)) });
      hosts.push(host);
      await witness.must('POST /tyk/apis', cluster.keyless(host, { domain: host }));
      await until('the authority asks for the challenge', () => pebble.front.hits > 0);
      await deployment.disrupting(master, async () => {
        const freezes = pick([true, false]);
        await (freezes ? master.signal('SIGSTOP') : master.kill());
        answer();
        await until('another is master', async () => (await witness.must('GET /tyk/master')).id !== master.id);
        await (freezes ? master.signal('SIGCONT') : deployment.restart(master));
        await until('the order ends', async () => {
          const { items } = await witness.must('GET /tyk/v1/certificates');
          return items.some(({ names, status, error }) => names[0] === host && (status === 'valid' || error));
        });
      });
    },
  },
};

async function restartEach(deployment, conf) {
  for (const node of deployment.nodes) {
    await deployment.disrupting(node, async () => {
      const code = await node.stop();
      if (code !== 0) throw new Error(`${node.id} ended with ${code}`);
      node.conf = { ...node.conf, ...conf };
      await deployment.restart(node);
    });
  }
}
