import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import handleConfig from 'http-cache-tests/server/handle-config.mjs';
import handleState from 'http-cache-tests/server/handle-state.mjs';
import handleTest from 'http-cache-tests/server/handle-test.mjs';
import { describe, expect, test } from 'vitest';
import { FAILING, UNMET, UNMET_IN_TYKS_FORMAT } from './cache-exceptions.js';
import { sharedProxy, upstream } from './support.js';

const HANDLERS = { config: handleConfig, state: handleState, test: handleTest };

/** The suite's own entry point would listen on every address. */
const suiteServer = () =>
  upstream((request, response) => {
    const [, kind, ...segments] = new URL(request.url, 'http://h').pathname.split('/');
    HANDLERS[kind](segments, request, response);
  });

async function runSuite(url) {
  const { stdout } = await promisify(execFile)(process.execPath, [
    path.join(import.meta.dirname, 'cache-suite.js'),
    url,
  ]);
  return JSON.parse(stdout);
}

/** `credited` counts as the suite's own report does, without the tests whose premises are unmet. */
function expectResults(outcomes, unmet, credited) {
  const failed = outcomes.filter(({ failure }) => failure);
  expect(failed.map(({ id }) => id).sort(), JSON.stringify(failed, null, 1)).toEqual(Object.keys(FAILING).sort());
  expect(new Set(outcomes.flatMap((outcome) => outcome.unmet))).toEqual(new Set(Object.keys(unmet)));
  const clear = outcomes.filter((outcome) => !outcome.failure && outcome.unmet.length === 0);
  expect([clear.length, outcomes.length]).toEqual([credited, 157]);
}

describe('the required set of http-cache-tests', () => {
  const proxy = sharedProxy({ store: 'redis' });

  test('with cache: true', async () => {
    const api = await proxy.defineOwn(await suiteServer(), { cache: true }, 'own');
    expectResults(await runSuite(api.url), UNMET, 148);
  });

  test("in Tyk's format", async () => {
    const cache_options = { enable_cache: true, cache_all_safe_requests: true };
    const api = await proxy.define(await suiteServer(), { cache_options }, 'classic');
    expectResults(await runSuite(api.url), UNMET_IN_TYKS_FORMAT, 116);
  });
});
