import { silentLogger, standardErrors } from '@conclave/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sendDebugRequest } from './debug-request.ts';

test('a debug request that gets no response says so', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const request = { method: 'GET', path: '/', host: 'a', headers: {}, body: '', clientAddress: '127.0.0.1' };
  const pending = sendDebugRequest(request, () => {}, { errorFormat: standardErrors, logger: silentLogger });
  vi.advanceTimersByTime(20_000);
  expect((await pending)[0]).toMatchObject({ status: 504, code: 'trial_timed_out', truncated: false });
});
