import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Sends `rate` requests a second whether or not the earlier ones have had a response, each on an idle connection of a
 * fixed set. Gives the milliseconds that the responses took, by status, and how many found no connection idle.
 */
export async function steadyLoad({ port, requests, rate, seconds, connections }) {
  const times = {};
  const idle = [];
  const sockets = [];
  for (let opened = 0; opened < connections; opened++) {
    const socket = net.connect({ port, host: '127.0.0.1', noDelay: true });
    // Every response here is small, and comes in one read.
    socket.on('data', (response) => {
      const status = response.toString('latin1', 9, 12);
      times[status] ??= [];
      times[status].push(performance.now() - socket.sentAt);
      idle.push(socket);
    });
    await once(socket, 'connect');
    sockets.push(socket);
    idle.push(socket);
  }
  let [sent, unsent] = [0, 0];
  for (const start = performance.now(); sent < rate * seconds; await sleep(1)) {
    for (const due = ((performance.now() - start) * rate) / 1000; sent < due; sent++) {
      const socket = idle.pop();
      if (socket) Object.assign(socket, { sentAt: performance.now() }).write(requests[sent % requests.length]);
      else unsent++;
    }
  }
  for (let waited = 0; idle.length < connections && waited < 10_000; waited += 10) await sleep(10);
  for (const socket of sockets) socket.destroy();
  return { times, unsent: unsent + connections - idle.length };
}

export const rawRequest = (path, key) => `GET ${path} HTTP/1.1\r\nHost: bench\r\nAuthorization: ${key}\r\n\r\n`;
