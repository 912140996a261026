import { once } from 'node:events';
import { createServer } from 'node:net';

const PORTS_TRIED = 200;

export async function freePorts(first: number, count: number): Promise<number[]> {
  const ports: number[] = [];
  for (let port = first; port < Math.min(first + PORTS_TRIED, 65_536); port++) {
    if (await isFree(port)) ports.push(port);
    if (ports.length === count) return ports;
  }
  throw new Error(`There are not ${count} free ports from ${first} on; choose others with --port`);
}

async function isFree(port: number): Promise<boolean> {
  const server = createServer().listen(port, '127.0.0.1');
  try {
    await once(server, 'listening');
    await once(server.close(), 'close');
    return true;
  } catch {
    return false;
  }
}
