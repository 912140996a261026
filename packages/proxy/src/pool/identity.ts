import { isIP } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { keyFingerprintOf, nameField, signedChain } from '@conclave/core';
import { peerChainOf } from '../message/peer-chain.ts';
import type { Endpoint } from './endpoint.ts';

/** Why the other end is not the one wanted, by the checks that OpenSSL does not make. */
export function identityError(socket: TLSSocket, { hostname, pins, checkCommonName }: Endpoint): string | undefined {
  if (!pins && !checkCommonName) return undefined;
  const chain = peerChainOf(socket);
  const [leaf] = chain;
  if (!leaf) return 'it presented no certificate';
  if (checkCommonName && nameField(leaf.subject, 'CN').at(-1) !== hostname) return 'its common name is not the host';
  if (!pins || pins.includes(keyFingerprintOf(leaf.publicKey))) return undefined;
  // An authority signs for others too, and anyone can append its certificate to a chain.
  const isNamed = isIP(hostname) ? leaf.checkIP(hostname) : leaf.checkHost(hostname);
  const isSignedByPin = signedChain(chain, Date.now()).some((link) => pins.includes(keyFingerprintOf(link.publicKey)));
  return isNamed && isSignedByPin ? undefined : 'its public key is not pinned';
}
