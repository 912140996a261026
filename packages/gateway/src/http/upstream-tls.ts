import { type CertificateBundle, type Certificates, keyFingerprintOf } from '@conclave/core';
import type { ByHost, TlsPolicy } from '@conclave/definitions';
import type { UpstreamTls } from '@conclave/proxy';

/** The TLS settings for one origin, from an API's own policy and then the node's. */
export function tlsFor(
  origin: string,
  own: TlsPolicy,
  node: TlsPolicy,
  certificates: Certificates,
): UpstreamTls | undefined {
  if (!/^(?:https|wss):/.test(origin)) return undefined;
  const names = namesOf(new URL(origin));
  const listed = (list: 'clientCertificates' | 'authorities' | 'pins'): CertificateBundle[] | undefined =>
    (entryFor(own[list], names) ?? entryFor(node[list], names))?.flatMap(
      (reference) => certificates.find(reference) ?? [],
    );
  const identity = listed('clientCertificates')?.find(({ key }) => key);
  const authorities = listed('authorities')?.filter(({ chain }) => chain.length > 0);
  const pins = listed('pins')?.map(({ publicKey }) => keyFingerprintOf(publicKey));
  return {
    cert: identity?.cert,
    key: identity?.key,
    ca: authorities?.map(({ cert }) => cert).join('') || undefined,
    // Where the chosen authorities are all missing none is trusted, not even Node's built-in ones.
    pins: pins ?? (authorities?.length === 0 ? [] : undefined),
    insecureSkipVerify: own.skipVerify || node.skipVerify,
    checkCommonName: own.checkCommonName || node.checkCommonName,
    minVersion: own.minVersion ?? node.minVersion,
    maxVersion: own.maxVersion ?? node.maxVersion,
    ciphers: own.ciphers ?? node.ciphers,
  };
}

/** The most specific host first. */
function namesOf({ hostname, port }: URL): string[] {
  const hosts = [hostname, hostname.replace(/^[^.]+/, '*')];
  return [...hosts.flatMap((host) => [`${host}:${port || 443}`, host]), '*'];
}

function entryFor(byHost: ByHost, names: readonly string[]): readonly string[] | undefined {
  return names.map((name) => (Object.hasOwn(byHost, name) ? byHost[name] : undefined)).find((list) => list?.length);
}
