import { expect, test } from 'vitest';
import { splitDetail } from './details.ts';

test('advice stays with its field, even where it holds a colon', () => {
  const parts = [
    { path: 'routes[1]', message: 'opens every other path; remove its dash, or give it match: /*' },
    { path: 'rate limit', message: 'is unknown; did you mean rate_limit?' },
    { path: 'routes[0].POST /a', message: 'is unknown; for an open API write auth: none' },
    { path: 'path', message: 'is required' },
  ];
  expect(splitDetail(parts.map(({ path, message }) => `${path}: ${message}`).join('; '))).toEqual(parts);
});
