import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

test('a connection with no certificate is rejected', async () => {
  const { send } = await serve({ tls: { clientCertificates: [] } }, { commonClients: [] });
  expect(await send('GET /shop/')).toMatchObject({
    code: 'client_certificate_missing',
    stoppedAt: 'client_certificate',
  });
});
