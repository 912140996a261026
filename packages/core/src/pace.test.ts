import { describe, expect, it, vi } from 'vitest';
import { pace } from './pace.ts';

vi.mock('node:timers/promises', () => ({ setTimeout: async () => 'slept', setImmediate: async () => 'yielded' }));

describe('pace', () => {
  it('sleeps between slices until the work is behind, and then only yields', async ({ onTestFinished }) => {
    vi.useFakeTimers({ toFake: ['performance'] });
    onTestFinished(() => void vi.useRealTimers());
    const pause = pace(400);
    vi.advanceTimersByTime(399);
    expect(await pause()).toBe('slept');
    vi.advanceTimersByTime(1);
    expect(await pause()).toBe('yielded');
  });
});
