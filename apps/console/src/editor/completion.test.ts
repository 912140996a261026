import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { suggest } from './completion.ts';

const schema = JSON.parse(readFileSync(new URL('../../../../schemas/conclave.schema.json', import.meta.url), 'utf8'));
const labelsAt = (text, kind = 'api') =>
  suggest(schema, kind, text.replace('|', ''), text.indexOf('|')).options.map(({ label }) => label);

it.each([
  ['kind: api\nra|\npath: /', 'rate_limit', 'path'],
  ['upstream:\n  url: x\n  |', 'retry', 'url'],
  ['upstream:\n  targets:\n    - url: x\n      |', 'weight', 'url'],
  ['upstream:\n  targets:\n  - url: x\n  - |', 'url', 'retry'],
  ['routes:\n- match: /a\n  cache: true\n\n# note\n- match:\n    |', 'headers', 'cache'],
  ['routes:\n  - match: /a\n    upstream:\n      url: x\n    |', 'deny', 'url'],
  ['versions:\n  list:\n    "v1.0":\n      |', 'routes', 'list'],
  ['auth: |', 'none', 'path'],
  ['routes:\n  - deny: t|', 'true', 'match'],
])('in %j offers %s, and not %s', (text, offered, withheld) => {
  expect(labelsAt(text)).toContain(offered);
  expect(labelsAt(text)).not.toContain(withheld);
});

it("offers a plan a plan's fields, and nothing within a value", () => {
  expect(labelsAt('q|', 'plan')).toContain('quota');
  expect([labelsAt('path: /a|'), labelsAt('nonsense:\n  |')]).toEqual([[], []]);
});
