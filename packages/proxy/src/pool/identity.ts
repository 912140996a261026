import { isIP } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { keyFingerprintOf, nameField, signedChain } from '@conclave/core';
import { peerChainOf } from '../message/peer-chain.ts';
import type { Endpoint } from './endpoint.ts';

/** Checks pins and the common name, which OpenSSL does not. Returns what is wrong, if anything. */
export function identityError(socket: TLSSocket, { hostname, pins, checkCommonName }: Endpoint): string | undefined {
  if (!pins && !checkCommonName) return undefined;
  const chain = peerChainOf(socket);
  const [leaf] = chain;
  if (!leaf) return 'the upstream presented no certificate';
  if (checkCommonName && nameField(leaf.subject, 'CN').at(-1) !== hostname)
    return "the certificate's common name is not the host";
  if (!pins || pins.includes(keyFingerprintOf(leaf.publicKey))) return undefined;
  // A pinned authority signs for other hosts too, and anyone can append its certificate to a chain.
  const isNamed = isIP(hostname) ? leaf.checkIP(hostname) : leaf.checkHost(hostname);
  const isSignedByPin = signedChain(chain, Date.now()).some((link) => pins.includes(keyFingerprintOf(link.publicKey)));
  return isNamed && isSignedByPin ? undefined : "the upstream's public key is not pinned";
}
