// The same scenarios, with every definition and policy converted to our own format.
import path from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../apps/node/src/config/load.ts';
import { compatOf } from '../../apps/node/src/config/traffic.ts';
import { converter } from '../../packages/tyk/src/index.ts';
import { CONCLAVE, SCRYPT_CACHE } from '../support/node.js';
import { CASES, playAll } from './play.mjs';

/** Each step that differs from Tyk's, with the start of the note by which the conversion tells of it. */
const DIFFERENCES = {
  'core-routing-strict: step 3 (GET /closed) .status 200': 'its path also matches without the final slash',
  'core-routing: step 3 (GET /closed) .status 200': 'its path also matches without the final slash',
  'core-routing: step 8 (GET /opening/a) .status 404': 'its path matches whole segments',
  'paths-anchored: step 3 (GET /block/secret/) .status 403': 'a route also takes HEAD with GET, and its path with or',
  'paths: step 2 (GET /case/EXACT) .status 403': 'a route also takes HEAD with GET, and its path with or',
  'tokens-murmur64: step 1 (POST /tyk/keys/preview) .body.access_rights.stock.versions []':
    'a right to an API that has no versions lists none',
  'versions: step 2 (GET /dated/items) .headers.x-tyk-api-expires "Tue, 30 Jun 2099 12:30:00 GMT"':
    'the date in x-tyk-api-expires ends in GMT',
};

const NEEDS_TYK_FORM = /^\w+ \/tyk\/(apis|policies|reload)/;

/** A node that serves in our format, and goes back to Tyk's only while a scenario reads or writes a definition. */
async function converting(node, conversions) {
  const compat = compatOf(await loadConfig(path.join(node.dir, 'tyk.conf'), {}));
  const must = async (line, body) => {
    const { status, json, text } = await node.admin(line, body);
    if (status !== 200) throw new Error(`${line}: ${text}`);
    return json;
  };
  let originals;
  async function toOurs() {
    const { items } = await must('GET /tyk/v1/apis');
    const apis = await Promise.all(items.map(({ id }) => must(`GET /tyk/v1/apis/${id}`)));
    const policies = await must('GET /tyk/policies');
    const rewrite = converter(compat);
    const [ofApis, ofPolicies] = [apis.map(rewrite.api), policies.map(rewrite.policy)];
    for (const each of [...ofApis, ...ofPolicies]) conversions.push(each);
    const documents = (all) => all.map(({ document }) => document);
    await must('POST /tyk/v1/apply', { apis: documents(ofApis), policies: documents(ofPolicies) });
    originals = { apis, policies };
  }
  async function toTyks() {
    await must('POST /tyk/v1/apply', originals);
    originals = undefined;
  }
  const running = new Set();
  let turn = Promise.resolve();
  const inForm =
    (send) =>
    (line, ...rest) => {
      const started = turn.then(async () => {
        if (NEEDS_TYK_FORM.test(line) === Boolean(originals)) {
          await Promise.allSettled(running);
          await (originals ? toTyks() : toOurs());
        }
        const response = send(line, ...rest);
        running.add(response);
        return { response };
      });
      turn = started.catch(() => {});
      return started.then(({ response }) => response);
    };
  await toOurs();
  return { ...node, send: inForm(node.send), admin: inForm(node.admin) };
}

test('every scenario gets the responses that Tyk gave, but for the listed steps', { timeout: 300_000 }, async () => {
  const [titles, faults, conversions] = [[], [], []];
  const command = [process.execPath, ...SCRYPT_CACHE, CONCLAVE, 'start'];
  await playAll({ command, adapt: (node) => converting(node, conversions) }, (title, ...steps) => {
    titles.push(title);
    for (const step of steps) faults.push(`${title.split(':')[0]}: ${step.replace(/: Tyk gave .*, this gave/, '')}`);
  });
  expect(faults.sort()).toEqual(Object.keys(DIFFERENCES).sort());
  expect(titles).toHaveLength(CASES);
  const notes = conversions.flatMap(({ notes }) => notes);
  expect(notes.filter(({ kind }) => kind === 'lost')).toEqual([]);
  const untold = Object.values(DIFFERENCES).filter((start) => !notes.some(({ message }) => message.startsWith(start)));
  expect(untold).toEqual([]);
});
