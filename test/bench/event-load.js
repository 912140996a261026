import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { startProvider } from '../support/provider.js';

/** More at once could overflow a listener's backlog. */
const OPENED_AT_ONCE = 50;
const SENT_AT = /"content":"([\d.]+)"/g;

/** Both ends of many event streams. They are in one process, so the time that an event carries needs no other clock. */
export class EventLoad {
  static async start(cluster) {
    const provider = cluster.own(await startProvider());
    return Object.assign(new EventLoad(), { provider, port: Number(new URL(provider.url).port) });
  }

  /**
   * Opens `streams` chat completions, and then sends `rate` events a second over all of them in turn. Gives each event's
   * delay in milliseconds, whether a client saw usage, and what `whileOpen` returned just before the streams ended.
   */
  async run({ port, path, key, body }, { streams, rate, seconds, whileOpen }) {
    const output = Math.ceil((rate * seconds) / streams) + 1;
    const waiting = [];
    const turn = () => new Promise((resolve) => waiting.push(resolve));
    // One more event keeps each stream open, and is not timed.
    const piece = (at) => turn().then(() => (at < output - 1 ? performance.now().toFixed(3) : 'last'));
    this.provider.decide = () => ({ output, piece });

    const result = { delays: [], hasUsage: false };
    const text = JSON.stringify({ ...body, stream: true, max_tokens: output });
    const ends = [];
    const open = async () => {
      const headers = { authorization: key, 'content-type': 'application/json' };
      const request = http.request({ host: '127.0.0.1', port, path, method: 'POST', headers, agent: false });
      const [response] = await once(request.end(text), 'response');
      if (response.statusCode !== 200) throw new Error(`A stream got ${response.statusCode}`);
      ends.push(once(response, 'end'));
      response.setEncoding('latin1').on('data', (events) => {
        const now = performance.now();
        for (const [, sentAt] of events.matchAll(SENT_AT)) result.delays.push(now - sentAt);
        result.hasUsage ||= events.includes('"usage"');
      });
    };
    while (ends.length < streams)
      await Promise.all(Array.from({ length: Math.min(OPENED_AT_ONCE, streams - ends.length) }, open));

    const timed = streams * (output - 1);
    for (let sent = 0, start = performance.now(); sent < timed; await sleep(1)) {
      const due = Math.min(timed, Math.floor(((performance.now() - start) * rate) / 1000));
      for (const send of waiting.splice(0, due - sent)) {
        send();
        sent++;
      }
    }
    result.whileOpen = whileOpen?.();
    for (const send of waiting.splice(0)) send();
    await Promise.all(ends);
    if (result.delays.length !== timed) throw new Error(`${result.delays.length} of ${timed} events came`);
    return result;
  }
}
