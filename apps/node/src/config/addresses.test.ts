import { expect, test } from 'vitest';
import { healthPathsOf } from './addresses.ts';

test("a probe's name may begin with a slash", () => {
  const names = {
    health_check_endpoint_name: '/healthz',
    readiness_check_endpoint_name: 'a/b',
    serving_check_endpoint_name: '/up',
  };
  expect(healthPathsOf(names)).toEqual({ livenessPath: '/healthz', readinessPath: '/a/b', servingPath: '/up' });
});
