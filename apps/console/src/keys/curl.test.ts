import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { curlLineOf } from './curl.ts';

const wordsOf = (line) =>
  execFileSync('sh', ['-c', `KEY=k; curl() { printf '%s\\n' "$@"; }; ${line}`], { encoding: 'utf8' })
    .trim()
    .split('\n');

it("keeps a definition's text as text in a shell", () => {
  const example = { api: 'a', url: "http://[::1]:80/it's $(id) é", host: 'a.test', name: 'x-$key' };
  const url = "http://[::1]:80/it's%20$(id)%20%C3%A9";
  const start = ['-i', '-H', 'Host: a.test'];
  expect(wordsOf(curlLineOf({ ...example, in: 'header' }))).toEqual([...start, '-H', 'x-$key: k', url]);
  expect(wordsOf(curlLineOf({ ...example, in: 'cookie' }, 's'))).toEqual([...start, '-H', 'Cookie: x-$key=s', url]);
  expect(wordsOf(curlLineOf({ ...example, in: 'query' }, 's'))).toEqual([...start, `${url}?x-%24key=s`]);
});
