import { type Certificates, clientCertificateError, type Exchange } from '@conclave/core';
import { type ClockDeps, defineFeature, reject } from '../../pipeline/index.ts';

interface Deps extends ClockDeps {
  readonly certificates: Certificates;
  /** Allowed on every API that asks for a certificate. */
  readonly commonClients: readonly string[];
}

/** A chain is not verified for each request, but a connection must not outlive its certificate. */
const RECHECK_MS = 1000;

/** Checks each request, not the handshake: one connection may reach several APIs, under any name. */
export const clientCertificate = defineFeature({
  name: 'client_certificate',
  create(_, { tls }, { certificates, commonClients, now }: Deps) {
    if (!tls.clientCertificates) return undefined;
    const allowed = [...tls.clientCertificates, ...commonClients].flatMap((each) => certificates.find(each) ?? []);
    const passedUntil = new WeakMap<Exchange['clientChain'], number>();
    return {
      request({ exchange: { clientChain } }) {
        const time = now();
        if (time < (passedUntil.get(clientChain) ?? 0)) return undefined;
        const code = clientCertificateError(clientChain, allowed, time);
        if (!code) passedUntil.set(clientChain, time + RECHECK_MS);
        return code && reject(code);
      },
    };
  },
});
