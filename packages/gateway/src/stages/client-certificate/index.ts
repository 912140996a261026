import { type Certificates, clientCertificateError, type Exchange } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';

export interface ClientCertificateNeeds {
  readonly certificates: Certificates;
  /** Allowed on every API that asks for a certificate. */
  readonly commonClients: readonly string[];
  readonly now: () => number;
}

/** A connection's signatures are not verified for each request, but it must not outlive its certificate. */
const RECHECK_MS = 1000;

/** Judges each request, not the handshake: one connection may reach several APIs, under any name. */
export function clientCertificate({ tls }: Api, needs: ClientCertificateNeeds): Stage | undefined {
  if (!tls.clientCertificates) return undefined;
  const { certificates, commonClients, now } = needs;
  const allowed = [...tls.clientCertificates, ...commonClients].flatMap((each) => certificates.find(each) ?? []);
  const passedUntil = new WeakMap<Exchange['clientChain'], number>();
  return (call) => {
    const chain = call.exchange.clientChain;
    const time = now();
    if (time < (passedUntil.get(chain) ?? 0)) return true;
    const refusal = clientCertificateError(chain, allowed, time);
    if (refusal) return call.refuse(refusal);
    passedUntil.set(chain, time + RECHECK_MS);
    return true;
  };
}
