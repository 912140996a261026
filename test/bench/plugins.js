import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bundled, ENABLED, metricOf, pluginWith, write } from '../plugins/support.js';
import { commandOf } from '../support/command.js';
import { startLoad } from '../support/http.js';
import { median, report } from './measure.js';
import { compare, contendersOn } from './speed.js';
import { Testbed } from './testbed.js';

const EDITS = 500;
const MANY = 100;
const MIB = 1024 * 1024;

/** The APIs `open` and `locked` have `fields`. With plugins on, another API always has the plugin. */
async function contendersWith(testbed, database, conf, fields) {
  const node = await testbed.addNode({ database, conf });
  write(node.dir, {
    'gateway/open.json': testbed.ownApi('open', { auth: 'none', ...fields }),
    'gateway/locked.json': testbed.ownApi('locked', { shared: true, ...fields }),
    ...(conf && {
      'gateway/other.json': testbed.ownApi('other', { plugins: ['header'] }),
      'gateway/plugins/header.ts': pluginWith("request(ctx) { ctx.request.headers.set('x-stamp', 'hello'); }"),
    }),
  });
  await commandOf(node).must('apply gateway');
  await node.send('GET /open/item');
  const calls = await metricOf(node, 'conclave_plugin_duration_seconds_count{plugin="header",hook="request"}');
  if (calls > 0 !== 'plugins' in fields) throw new Error('The plugin does not run where it should');
  return (await contendersOn(testbed, node))[0];
}

export function benchPlugins(options) {
  return Testbed.with(options, async (testbed) => {
    const off = await contendersWith(testbed, 0, undefined, {});
    const plugged = await contendersWith(testbed, 1, ENABLED, { plugins: ['header'] });
    const title = 'Speed with a plugin that sets a header, as a multiple of that with plugins off';
    await compare(testbed, plugged, off, title, { ...options, atLeast: 0.9 });
    const beside = await contendersWith(testbed, 2, ENABLED, {});
    await compare(testbed, beside, off, 'The same for an API with no plugin, beside one that has it', options);
  });
}

/** Each version has 200 KiB of code, holds a megabyte of objects, and starts a timer. */
function versionOf(number) {
  const functions = Array.from(
    { length: 4000 },
    (_, at) => `function f${at}(a){return a*${at}+${number}+"some more text"}`,
  );
  return `${functions.join('\n')}
    const held = Array.from({ length: 20000 }, (_, at) => ({ at, text: 'v${number} ' + at }));
    setInterval(() => held.length, 1000);
    exports.setup = () => ({ request(ctx) { ctx.request.headers.set('x-stamp', f7(held.length)); } });`;
}

export function benchPluginEdits(options) {
  return Testbed.with(options, async (testbed) => {
    const node = await testbed.addNode({ conf: ENABLED });
    const apis = [testbed.ownApi('open', { auth: 'none', plugins: ['edited'] })];
    const load = startLoad(() => node.send('GET /open/item'), 2);
    const sizes = [];
    for (let number = 0; number < EDITS; number++) {
      await node.must('POST /tyk/v1/apply', { apis, plugins: [bundled('edited', versionOf(number))] });
      sizes.push((await metricOf(node, 'process_resident_memory_bytes')) / MIB);
    }
    const { 200: served, ...others } = await load.stop();
    const [second, last] = [1, 4].map((fifth) => median(sizes.slice((fifth * EDITS) / 5, ((fifth + 1) * EDITS) / 5)));
    console.log(`\n${EDITS} edits of a plugin, during ${served} requests`);
    report(
      'Requests that failed',
      Object.values(others).reduce((sum, count) => sum + count, 0),
      { atMost: 0 },
    );
    report('Resident memory in the last fifth', last, { unit: ' MiB' });
    report('As a multiple of that in the second fifth', last / second, { atMost: 1.1 });
  });
}

/** Each has a copy of Zod. */
export function benchManyPlugins(options) {
  return Testbed.with(options, async (testbed) => {
    const node = await testbed.addNode({ conf: ENABLED });
    const source = `import { z } from 'zod';${pluginWith('request() {}', '{ schema: z.object({}) }')}`;
    for (let at = 0; at < MANY; at++) {
      const api = testbed.ownApi(`api-${at}`, { plugins: [`p${at}`] });
      write(node.dir, { [`gateway/plugins/p${at}.ts`]: source, [`gateway/api-${at}.json`]: api });
    }
    symlinkSync(path.join(import.meta.dirname, '../../node_modules'), path.join(node.dir, 'node_modules'));
    const residentMiB = async () => (await metricOf(node, 'process_resident_memory_bytes')) / MIB;
    const [before, startedAt] = [await residentMiB(), performance.now()];
    let longest = 0;
    const load = startLoad(async () => {
      const sentAt = performance.now();
      const response = await node.send('GET /open/item');
      longest = Math.max(longest, performance.now() - sentAt);
      await sleep(10);
      return response;
    }, 1);
    await commandOf(node).must('apply gateway');
    const seconds = (performance.now() - startedAt) / 1000;
    await load.stop();
    const [{ bytes }] = (await node.must('GET /tyk/v1/plugins')).items;
    const [, inRedis] = /used_memory:(\d+)/.exec(await testbed.cluster.redis.call('info', 'memory'));
    console.log(`\nOne apply of ${MANY} plugins of ${Math.round(bytes / 1024)} KiB, each with an API`);
    report('Takes', seconds, { unit: ' s' });
    report('The longest request to another API', longest, { unit: ' ms' });
    report('Resident memory that the node gains', (await residentMiB()) - before, { unit: ' MiB' });
    report("Redis's memory", inRedis / MIB, { unit: ' MiB' });
  });
}
