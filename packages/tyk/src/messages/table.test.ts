import { isErrorCode } from '@conclave/core';
import { expect, test } from 'vitest';
import { TYK_MESSAGES } from './table.ts';
import '@conclave/gateway';

test('each message is for a code in the catalogue', () => {
  expect(Object.keys(TYK_MESSAGES).filter((code) => !isErrorCode(code))).toEqual([]);
});
