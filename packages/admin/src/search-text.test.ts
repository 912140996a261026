import { expect, test } from 'vitest';
import { searchTextOf } from './search-text.ts';

const sent = (header: string, query = ''): Request =>
  new Request(`http://localhost/${query}`, { headers: { 'x-conclave-search': header } });

test.each([' abc\n', '"abc"', "'abc',", 'Bearer abc', '"bearer  abc"', 'Authorization: Bearer “abc”', '\u200babc'])(
  'takes what comes with a paste off %j',
  (text) => expect(searchTextOf(sent(encodeURIComponent(text)))).toBe('abc'),
);

test('prefers the header to the query parameter', () => {
  expect(searchTextOf(sent('%C3%89mile', '?search=other'))).toBe('Émile');
  expect(searchTextOf(sent('', '?search=other'))).toBe('other');
  expect(searchTextOf(sent(''))).toBe('');
});

test.each(['secret%', 'secret'.repeat(700)])('rejects a bad search without quoting it', (header) => {
  expect(() => searchTextOf(sent(header))).toThrow(expect.objectContaining({ code: 'invalid_request' }));
  expect(() => searchTextOf(sent(header))).not.toThrow(/secret/);
});
