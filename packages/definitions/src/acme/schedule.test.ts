import { expect, test } from 'vitest';
import { Refusal } from './authority.ts';
import { obstacleOf } from './hosts.ts';
import { afterFailure } from './schedule.ts';

/** The seconds between attempts that fail with these errors. */
function pausesAfter(errors) {
  let state = { failures: 0, refusals: 0 };
  return errors.map((error) => {
    state = afterFailure(state, error, 0, 60_000);
    return state.next_attempt_at / 1000;
  });
}

test('refusals stay within five an hour, and an outage does not lengthen their pause', () => {
  const [refused, away] = [new Refusal({}), new Error('away')];
  expect(pausesAfter(Array(7).fill(refused))).toEqual([60, 180, 540, 1620, 4860, 14_580, 21_600]);
  expect(pausesAfter([...Array(7).fill(away), refused])).toEqual([1, 3, 9, 27, 81, 243, 300, 60]);
  expect(pausesAfter(Array(2000).fill(refused)).at(-1)).toBe(21_600);
});

test('Retry-After is obeyed for up to a day', () => {
  expect(pausesAfter([new Refusal({}, 7_200_000), new Refusal({}, 1e12)])).toEqual([7200, 86_400]);
});

test.each([
  ['api.example.com', undefined, undefined],
  ['console.localhost', /private name/, undefined],
  ['gateway', /private name/, undefined],
  ...['*.example.com', '10.0.0.1', 'a_b.example.com', '-a.example.com', `${'a'.repeat(64)}.com`].map((host) => [
    host,
    /single host/,
    /single host/,
  ]),
])('%s at a public and a private authority', (host, ...obstacles) => {
  expect([obstacleOf(host, false), obstacleOf(host, true)]).toEqual(
    obstacles.map((each) => each && expect.stringMatching(each)),
  );
});
