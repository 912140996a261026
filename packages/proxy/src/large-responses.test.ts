// The memory of a large response is used again, and must never show in another.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http2 from 'node:http2';
import { expect, onTestFinished, test } from 'vitest';
import { gateway, upstream } from './rig.fixture.ts';

const BYTES = 6 * 1024 * 1024;
const bodyOf = (name) => Buffer.alloc(BYTES, `${name} is this body. `);
const digestOf = (bytes) => createHash('sha1').update(bytes).digest('hex');

test.each(['HTTP/1.1', 'HTTP/2'])(
  'over %s, stalled readers get their own bytes while others pass them',
  async (protocol) => {
    const { open, url } = await gateway(
      await upstream(({ url: name }, response) => {
        if (name.endsWith('chunked')) response.write('');
        response.end(bodyOf(name));
      }),
    );
    async function begin(name) {
      if (protocol === 'HTTP/1.1') return (await once(open(name).end(), 'response'))[0];
      const session = http2.connect(url);
      onTestFinished(() => session.destroy());
      const stream = session.request({ ':path': name });
      return once(stream, 'response').then(() => stream);
    }
    const expectWhole = async (name, body) =>
      expect(digestOf(Buffer.concat(await body.toArray()))).toBe(digestOf(bodyOf(name)));
    const stalled = await Promise.all(['/slow', '/slow-chunked'].map(async (name) => [name, await begin(name)]));
    await Promise.all(['/a', '/b-chunked', '/c'].map(async (name) => expectWhole(name, await begin(name))));
    await Promise.all(stalled.map((each) => expectWhole(...each)));
  },
);
