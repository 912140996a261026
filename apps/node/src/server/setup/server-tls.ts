import { type CertificateBundle, ConclaveError } from '@conclave/core';
import {
  type Api,
  automaticIdOf,
  type Catalogue,
  type CertificateStore,
  ciphersOf,
  fixedHostOf,
  namesIn,
  variantsOf,
} from '@conclave/definitions';
import type { KeyPair, ListenerTls } from '@conclave/proxy';
import { tlsVersionOf } from '@conclave/tyk';
import type { Settings } from '../../config/schema.ts';

type ServerBundle = CertificateBundle & KeyPair;

interface Directory {
  readonly byName: ReadonlyMap<string, ServerBundle>;
  readonly fallback: ServerBundle | undefined;
  /** The names under which some API wants a client certificate; `*` for any. */
  readonly asking: ReadonlySet<string>;
}

const canServe = (bundle: CertificateBundle | undefined): bundle is ServerBundle => bundle?.key !== undefined;
const asksForCertificate = (api: Api): boolean => variantsOf(api).some(({ tls }) => tls.clientCertificates);
const expiryOf = (bundle: CertificateBundle): number => Date.parse(bundle.chain[0]?.validTo ?? '');

/** Which certificate a listener serves under which name, from the config, the APIs and the cluster's orders. */
export class ServerTls {
  readonly #settings: Settings;
  readonly #store: CertificateStore;
  readonly #catalogue: Catalogue;
  readonly #fallbackFile: string | undefined;
  readonly #apis = new Map<string, Api>();
  #directory: Directory | undefined;

  constructor(settings: Settings, store: CertificateStore, catalogue: Catalogue, fallbackFile: string | undefined) {
    this.#catalogue = catalogue;
    this.#fallbackFile = fallbackFile;
    this.#settings = settings;
    this.#store = store;
    for (const [at, { cert_file, key_file }] of settings.http_server_options.certificates.entries()) {
      if (canServe(store.inParts(cert_file, key_file))) continue;
      const cause = 'cert_file and key_file are not a readable certificate and its private key';
      throw new ConclaveError('invalid_config', `http_server_options.certificates[${at}]: ${cause}`);
    }
    store.on('changed', () => {
      this.#directory = undefined;
    });
    catalogue.on('routes', (changes) => {
      for (const [id, api] of changes) {
        const counts = api && (api.tls.serverCertificates.length > 0 || asksForCertificate(api));
        if (this.#apis.delete(id) || counts) this.#directory = undefined;
        if (counts) this.#apis.set(id, api);
      }
    });
  }

  forListener(servesAdmin: boolean, servesApis: boolean): ListenerTls {
    const { http_server_options: server, security, control_api_hostname } = this.#settings;
    const adminName = control_api_hostname.toLowerCase();
    const adminAsks = servesAdmin && security.control_api_use_mutual_tls;
    return {
      minVersion: tlsVersionOf(server.min_version),
      maxVersion: tlsVersionOf(server.max_version),
      ciphers: ciphersOf(server.ssl_ciphers),
      certificateFor: (name = '') => {
        const { byName, fallback } = this.#current();
        const given = byName.get(name) ?? byName.get(name.replace(/^[^.]+/, '*'));
        const ordered = this.#orderedFor(name);
        return ordered && (!given || expiryOf(ordered) > expiryOf(given)) ? ordered : (given ?? fallback);
      },
      asksForCertificate: (name) => {
        if (adminAsks && (adminName === '' || adminName === name)) return true;
        const { asking } = this.#current();
        return servesApis && (name === undefined ? asking.size > 0 : asking.has('*') || asking.has(name));
      },
    };
  }

  /** Also with `acme` off, since a node without it may share a cluster with a master that has it. */
  #orderedFor(name: string): ServerBundle | undefined {
    const id = automaticIdOf(name);
    const bundle = this.#catalogue.model('certificate', id)?.ordered && this.#store.find(id);
    return canServe(bundle) ? bundle : undefined;
  }

  #current(): Directory {
    this.#directory ??= this.#compile();
    return this.#directory;
  }

  #compile(): Directory {
    const { certificates, ssl_certificates } = this.#settings.http_server_options;
    const apis = [...this.#apis.keys()].sort().map((id) => this.#apis.get(id) as Api);
    const inFiles = certificates.map(({ cert_file, key_file }) => this.#store.inParts(cert_file, key_file));
    const references = [...ssl_certificates, ...apis.flatMap(({ tls }) => tls.serverCertificates)];
    const bundles = [...inFiles, ...references.map((reference) => this.#store.find(reference))].filter(canServe);

    const byName = new Map<string, ServerBundle>();
    // Of two certificates for one name, the later to expire is served, so a renewal takes effect as soon as it is
    // added.
    for (const bundle of bundles.toSorted((a, b) => expiryOf(a) - expiryOf(b)))
      for (const name of namesIn(bundle.chain[0])) byName.set(name, bundle);
    for (const [at, { domain_name }] of certificates.entries()) {
      const bundle = inFiles[at];
      if (domain_name && canServe(bundle)) byName.set(domain_name.toLowerCase(), bundle);
    }
    const asking = new Set(apis.filter(asksForCertificate).map((api) => fixedHostOf(api) ?? '*'));
    const selfSigned = this.#fallbackFile === undefined ? undefined : this.#store.inParts(this.#fallbackFile);
    return { byName, fallback: canServe(selfSigned) ? selfSigned : bundles[0], asking };
  }
}
