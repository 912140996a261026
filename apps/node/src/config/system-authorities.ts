// Node trusts only its built-in CAs. Tyk trusts the system's, where operators put their private CAs, so a node does
// too.
import { X509Certificate } from 'node:crypto';
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { delimiter, join } from 'node:path';
import tls from 'node:tls';

/** The CA bundles of Debian, Fedora, openSUSE, RHEL and Alpine. The first that exists is used, as in Go. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
const FOLDERS = ['/etc/ssl/certs', '/etc/pki/tls/certs'];
const MAX_FILES = 10_000;
const MAX_FILE_BYTES = 16 * 1024 * 1024;
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
/** Node versions that may lack `setDefaultCACertificates`, and on which the fallback below is tested. */
const OLDER_MAJORS: readonly number[] = [20, 22];

/** These functions exist in Node 22.19, 24.5 and later. */
const newer = tls as {
  setDefaultCACertificates?(certificates: string[]): void;
  getCACertificates?(kind: string): string[];
};

function unlessItFails<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function certificatesIn(file: string): string[] {
  const stats = unlessItFails(() => statSync(file));
  if (!stats?.isFile() || stats.size > MAX_FILE_BYTES) return [];
  return unlessItFails(() => readFileSync(file, 'latin1').match(CERTIFICATE)) ?? [];
}

function certificatesUnder(folder: string): string[] {
  const names = (unlessItFails(() => readdirSync(folder)) ?? []).slice(0, MAX_FILES);
  const files = new Set(names.flatMap((name) => unlessItFails(() => realpathSync.native(join(folder, name))) ?? []));
  return [...files].flatMap(certificatesIn);
}

function systemCertificates({ SSL_CERT_FILE: file, SSL_CERT_DIR: folders }: NodeJS.ProcessEnv): string[] {
  const bundle = file || BUNDLES.find((each) => unlessItFails(() => statSync(each)));
  return [
    ...(bundle ? certificatesIn(bundle) : []),
    ...(folders ? folders.split(delimiter) : FOLDERS).flatMap(certificatesUnder),
    ...(process.platform === 'linux' ? [] : (newer.getCACertificates?.('system') ?? [])),
  ];
}

/** The `candidates` that can be parsed and are not among `known`. */
function newAmong(candidates: readonly string[], known: readonly string[]): string[] {
  const bare = (pem: string): string => pem.replace(/\s/g, '');
  const found = new Map(candidates.map((pem) => [bare(pem), pem]));
  for (const pem of known) found.delete(bare(pem));
  return [...found.values()].filter((pem) => unlessItFails(() => new X509Certificate(pem)));
}

const canAddAuthorities = (): boolean =>
  newer.setDefaultCACertificates !== undefined || OLDER_MAJORS.includes(Number.parseInt(process.versions.node, 10));

export function authorityWarningsOf({ SSL_CERT_FILE: file }: NodeJS.ProcessEnv): string[] {
  if (!canAddAuthorities())
    return [
      `Node ${process.versions.node} cannot trust the system's authorities; upgrade it, or set NODE_EXTRA_CA_CERTS`,
    ];
  return file && certificatesIn(file).length === 0
    ? [`SSL_CERT_FILE names ${file}, from which no certificate can be read`]
    : [];
}

let areTrusted = false;

/** Adds the system's CAs to Node's, for every TLS connection of this process that has no `ca` of its own. */
export function trustSystemAuthorities(env: NodeJS.ProcessEnv): void {
  if (areTrusted || !canAddAuthorities()) return;
  areTrusted = true;
  if (newer.setDefaultCACertificates && newer.getCACertificates) {
    const own = newer.getCACertificates('default');
    const added = newAmong(systemCertificates(env), own);
    if (added.length > 0) newer.setDefaultCACertificates([...own, ...added]);
    return;
  }
  // The public `ca` option would replace Node's list, and parse all of it again for each context.
  const create = tls.createSecureContext;
  let added: string | undefined;
  tls.createSecureContext = (options) => {
    const context = create(options);
    if (options?.ca) return context;
    // Node 20 drops NODE_EXTRA_CA_CERTS from a context to which a CA is added.
    added ??= newAmong(
      [...systemCertificates(env), ...certificatesIn(env.NODE_EXTRA_CA_CERTS ?? '')],
      tls.rootCertificates,
    ).join('\n');
    if (added) context.context.addCACert(added);
    return context;
  };
  syncBuiltinESMExports();
}
