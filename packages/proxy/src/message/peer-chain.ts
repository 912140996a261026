import { X509Certificate } from 'node:crypto';
import type { TLSSocket } from 'node:tls';

const MAX_CHAIN_LENGTH = 8;

/** What the other end presented, its own certificate first. Only its hold of that one's key is proved. */
export function peerChainOf(socket: TLSSocket): X509Certificate[] {
  const chain: X509Certificate[] = [];
  let link = socket.getPeerCertificate(true);
  while (link?.raw && chain.length < MAX_CHAIN_LENGTH) {
    chain.push(new X509Certificate(link.raw));
    if (link.issuerCertificate === link) break;
    link = link.issuerCertificate;
  }
  return chain;
}
