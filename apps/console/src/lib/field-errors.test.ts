import { expect, it } from 'vitest';
import { ApiError } from './api.ts';
import { placeErrors } from './field-errors.ts';

const fields = [
  { name: 'rate', label: 'Rate limit', paths: ['rate_limit'] },
  { name: 'url', label: 'Upstream URL', paths: ['upstream.targets[0]'] },
  { name: 'weight', label: 'Weight', paths: ['upstream.targets[0].weight'] },
];

it.each([
  ['rate_limit: expected object, received number', { rate: 'Rate limit is not in the form that this field takes' }],
  ['rate_limit.max: Too big: expected number to be <=1000000', { rate: 'Rate limit must be at most 1,000,000' }],
  ['rate_limit: expected number to be >=0', { rate: 'Rate limit must be at least 0' }],
  ['rate_limit[1]: expected an address', { rate: 'Rate limit must be an address (entry 2)' }],
  ['upstream: is required', { url: 'Upstream URL is required' }],
  [
    'upstream.targets[0].weight: expected int, received number; upstream.targets[0].url: expected a URL',
    { weight: 'Weight must be a whole number', url: 'Upstream URL must be a URL' },
  ],
])('puts "%s" at its field, in words', (detail, wanted) => {
  const { ofFields, general } = placeErrors(
    new ApiError('invalid_request', `The request is not valid: ${detail}`),
    fields,
  );
  expect([Object.fromEntries(ofFields), general]).toEqual([wanted, undefined]);
});

it('loses no error that has no field', () => {
  const error = new ApiError(
    'invalid_definition',
    'The definition is not valid: cache: expected boolean, received string',
  );
  expect(placeErrors(error, fields).general).toBe('cache must be true or false');
});
