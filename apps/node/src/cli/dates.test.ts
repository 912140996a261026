import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orderShownBy, readMoment } from './dates.ts';

test.each([
  ...['2030-01-31', '2030/1/31', '20300131', '2030-01-31Z', '2030-Jan-31', '1896048000', '2030-01-31T00:00:00.000Z'],
  ...['31 Jan 2030', '31-JAN-2030', '31. January 2030', 'January 31st, 2030', 'Thursday, January 31, 2030'],
  ...[
    '31.01.2030',
    '31. 1. 2030',
    '31/1/2030',
    '01/31/2030',
    '1-31-2030 12:00 AM',
    '1/30/2030, 11:00:00\u202fPM -01:00',
  ],
  ...['Thu, 31 Jan 2030 00:00:00 GMT', 'Thu Jan 31 00:00:00 UTC 2030', '2030-01-31 01:00:00 +0100 UTC'],
  ...['Thu Jan 31 2030 01:00:00 GMT+0100 (Central European Standard Time)', '2030-01-30T19:00-05'],
])('%s can mean one thing only', (text) => expect(readMoment(text)).toBe('2030-01-31T00:00:00.000Z'));

test.each([
  ...['01/02/2030', '01.02.2030', '31/01/30', '31-Jan-30', '30 Feb 2030', '13/13/2030', '31 Ju 2030', 'Jan Feb 2030'],
  ...['2030-01-31 24:00', '2030-01-31 13:00 PM', '2030-01-31 12:00 EST', '2030-31-01', '47514', 'never', ''],
])('%j is refused', (text) => expect(() => readMoment(text)).toThrow(/^Expected a date/));

test('an order settles what is ambiguous, and rejects what goes against it', () => {
  expect([readMoment('01/02/2030', 'dmy'), readMoment('01/02/2030', 'mdy'), readMoment('02/02/2030')]).toEqual(
    ['02-01', '01-02', '02-02'].map((day) => `2030-${day}T00:00:00.000Z`),
  );
  expect(() => readMoment('01/31/2030', 'dmy')).toThrow('day first');
  expect(['31/01/2030', '01/31/2030', '01/02/2030', '31 Jan 2030'].map(orderShownBy)).toEqual([
    'dmy',
    'mdy',
    undefined,
    undefined,
  ]);
});

test('any moment comes back from the ways in which JavaScript writes it', () => {
  const seconds = fc.integer({ min: 1e9, max: 4e9 });
  const property = fc.property(seconds, (time) => {
    const date = new Date(time * 1000);
    const local = (locale) => date.toLocaleString(locale, { timeZone: 'UTC' });
    const read = [
      ...[date.toJSON(), date.toUTCString()].map((text) => readMoment(text)),
      readMoment(local('en-US'), 'mdy'),
      ...['en-GB', 'de-DE'].map((locale) => readMoment(local(locale), 'dmy')),
    ];
    expect(new Set(read)).toEqual(new Set([date.toJSON()]));
  });
  fc.assert(property, { seed: 1 });
});
