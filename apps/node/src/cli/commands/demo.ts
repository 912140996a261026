import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BodyOf } from '@conclave/client';
import { stopSignal } from '../../signals.ts';
import { Client } from '../client.ts';
import { guide, narrate, SAMPLE_RATE } from '../demo/guide.ts';
import { type LogLine, NodeProcess } from '../demo/node-process.ts';
import { freePorts } from '../demo/ports.ts';
import { startSampleUpstream } from '../demo/upstream.ts';
import { newSettings } from './init.ts';

const NODES = 3;
const API_ID = 'conclave-demo';
const TENANT_ID = 'demo';
const EVENTS_REMEMBERED = 1000;

/** Runs a small cluster from one config, in a folder that is removed afterwards. */
export async function demo({ redis, port }: { redis?: string; port: number }): Promise<void> {
  const stopped = stopSignal(['SIGTERM', 'SIGINT', 'SIGHUP']);
  const settings = { listen_address: '127.0.0.1', ...newSettings(redis) };
  const ports = await freePorts(port, 2 * NODES);
  const folder = await mkdtemp(join(tmpdir(), 'conclave-demo-'));
  const conf = join(folder, 'conclave.json');
  const upstream = await startSampleUpstream();
  const nodes: NodeProcess[] = [];
  const narrator = new Narrator();

  async function run(): Promise<void> {
    await writeFile(conf, JSON.stringify(settings), { mode: 0o600 });
    // One after another, so that ranks follow ports.
    for (let at = 0; at < NODES; at++) {
      if (narrator.isOver) return;
      const node = new NodeProcess(conf, ports[at] as number, ports[NODES + at] as number, (line) =>
        narrator.hear(line),
      );
      nodes.push(node);
      void node.exited.then((how) => narrator.say(`The node at ${node.url} has ended (${how})`));
      await node.ready;
    }
    const key = await addSample(`${nodes[1]?.adminUrl}`, settings.secret, (upstream.address() as AddressInfo).port);
    console.log(guide(nodes, settings.secret, key));
    narrator.isOn = true;
    await Promise.all(nodes.map(({ exited }) => exited));
  }

  try {
    await Promise.race([stopped, run()]);
  } finally {
    narrator.isOver = true;
    await Promise.all(nodes.map((node) => node.stop()));
    upstream.closeAllConnections();
    await once(upstream.close(), 'close');
    await rm(folder, { recursive: true, force: true });
  }
}

/** Prints each event once, although every node logs it. */
class Narrator {
  isOn = false;
  isOver = false;
  #told: unknown[] = [];

  hear(line: LogLine): void {
    if (line.event_id && this.#told.includes(line.event_id)) return;
    this.#told = [...this.#told.slice(-EVENTS_REMEMBERED), line.event_id];
    this.say(narrate(line));
  }

  say(text: string | undefined): void {
    if (text && this.isOn && !this.isOver) console.log(text);
  }
}

/** Makes the API, a plan, a tenant and a key through the admin API, and returns the key. */
async function addSample(url: string, secret: string, upstreamPort: number): Promise<string> {
  const client = new Client({ urls: [url], credential: secret, host: undefined, tls: {}, timeoutMs: 60_000 });
  const body: BodyOf<'POST /tyk/v1/apply'> = {
    apis: [{ kind: 'api', id: API_ID, name: 'Demo', path: '/demo', upstream: `http://127.0.0.1:${upstreamPort}` }],
    policies: [{ kind: 'plan', id: API_ID, name: 'Demo', apis: [API_ID], rate_limit: `${SAMPLE_RATE}/min` }],
    tenants: [{ kind: 'tenant', id: TENANT_ID, name: 'Demo', plan: API_ID }],
  };
  await client.request('POST /tyk/v1/apply', { body });
  return (await client.request('POST /tyk/v1/keys', { body: { tenant: TENANT_ID, name: 'Demo' } })).key;
}
