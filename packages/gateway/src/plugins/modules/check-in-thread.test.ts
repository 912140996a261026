import { expect, test, vi } from 'vitest';
import { checkInThread } from './check-in-thread.ts';

/** Each piece of the plugin's code seems to take these times. */
function reportAfter(clockMs, cpuMs) {
  let [now, report] = [0, undefined];
  vi.spyOn(performance, 'now').mockImplementation(() => {
    now += clockMs;
    return now;
  });
  vi.spyOn(process, 'cpuUsage').mockReturnValue({ user: cpuMs * 1000, system: 0 });
  const postMessage = (message) => {
    report = message;
  };
  checkInThread({ plugin: { id: 'p', code: 'exports.setup = () => ({})' }, configs: [{}] }, { postMessage });
  vi.restoreAllMocks();
  return report;
}

test('a plugin that computes for long as it loads is rejected, but not one on a busy machine', () => {
  expect(reportAfter(1001, 1001)).toContain('runs for more than 1000 ms');
  for (const times of [
    [5000, 100],
    [100, 5000],
  ])
    expect(reportAfter(...times)).toEqual([{ issues: [], authenticates: false }]);
});
