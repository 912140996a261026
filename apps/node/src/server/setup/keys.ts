import { type Logger, systemClock, type Vault } from '@conclave/core';
import type { Catalogue } from '@conclave/definitions';
import { type GatewayOptions, WrongKeys } from '@conclave/gateway';
import { AllKeys, JwtSubjects, type KeyContext, Keyring, planLookupOf, UsageMeter } from '@conclave/keys';
import type { Store } from '@conclave/store';
import { TykRecords } from '@conclave/tyk';
import type { Config } from '../../config/load.ts';
import { nativeKeySettingsOf } from '../../config/tenancy.ts';
import { keySettingsOf } from '../../config/traffic.ts';

const DEFAULT_FAILURES_PER_MINUTE = 100;

/** What it takes to know a caller by a key of any format. */
export interface KeyReaders
  extends Pick<GatewayOptions, 'keyring' | 'signers' | 'jwtSubjects' | 'wrongKeys' | 'signatures'> {
  readonly context: KeyContext;
  readonly records: TykRecords;
  readonly source: AllKeys;
  readonly meter: UsageMeter;
}

export interface KeyReaderOptions {
  readonly config: Config;
  readonly logger: Logger;
  readonly store: Store;
  readonly catalogue: Catalogue;
  readonly vault: Vault;
}

export function setUpKeyReaders({ config, logger, store, catalogue, vault }: KeyReaderOptions): KeyReaders {
  const { keys } = config.settings;
  const plans = planLookupOf(catalogue, keys.prefix);
  const context = { store, vault, plans, settings: nativeKeySettingsOf(config.settings) };
  const records = new TykRecords(store, keySettingsOf(config));
  const source = new AllKeys(context, records, logger);
  const common = { store, logger, policyOf: plans.policyOf };
  const failures = keys.max_failures_per_minute ?? (config.errorStyle === 'tyk' ? 0 : DEFAULT_FAILURES_PER_MINUTE);
  return {
    context,
    records,
    source,
    keyring: new Keyring({ ...common, source }),
    signers: new Keyring({ ...common, source: source.signers }),
    jwtSubjects: new Keyring({ ...common, source: new JwtSubjects(store) }),
    meter: new UsageMeter(store, logger),
    wrongKeys: new WrongKeys(failures, systemClock),
    signatures: { windowMs: keys.signature_window_seconds * 1000, maxBodyBytes: keys.max_signed_body_bytes },
  };
}
