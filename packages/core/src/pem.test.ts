import { expect, test } from 'vitest';
import { pemIn } from './pem.ts';

const PEM = '-----BEGIN PUBLIC KEY-----\nAAAA\nBBBB\n-----END PUBLIC KEY-----\n';

test.each([
  ['as it is', PEM],
  ['from Windows', `\ufeff${PEM.replaceAll('\n', '\r\n')}`],
  ['indented, with blank lines', PEM.replaceAll('\n', ' \n\n  ')],
  ['escaped', PEM.replaceAll('\n', '\\n')],
  ['escaped on Windows', PEM.replaceAll('\n', '\\r\\n')],
  ['in base64', btoa(PEM)],
])('PEM is read %s', (_form, text) => expect(pemIn(text)).toBe(PEM));

test('a path is not PEM', () => expect(pemIn('certs\\new.pem')).toBeUndefined());
