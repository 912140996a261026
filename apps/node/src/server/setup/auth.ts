import { type Logger, systemClock } from '@conclave/core';
import { JwtVerifier, type PolicyLookup } from '@conclave/keys';
import { Organisations, organisationRoutes, Passwords, Subjects, type TykRecords } from '@conclave/tyk';
import type { Config } from '../../config/load.ts';

const JWKS_CHANNEL = 'conclave.jwks.flushed';

/** Authentication by password and JWT, and the limits of organisations. */
export function setUpAuth({ settings }: Config, records: TykRecords, policyOf: PolicyLookup, logger: Logger) {
  const { store } = records;
  const organisations = new Organisations(store, records.settings);
  const jwts = new JwtVerifier({ clock: systemClock, logger, skipTlsVerify: settings.jwt_ssl_insecure_skip_verify });
  store.subscribe(JWKS_CHANNEL, (message) => message && jwts.keySets.forget());
  const flushKeySets = (): Promise<void> => {
    jwts.keySets.forget();
    return store.publish(JWKS_CHANNEL, 'all');
  };
  return {
    deps: {
      passwords: new Passwords(),
      jwts,
      subjects: new Subjects(records, policyOf),
      organisations: settings.enforce_org_quotas ? organisations : undefined,
      policyOf,
      flushKeySets,
    },
    routes: organisationRoutes(organisations, records.settings.compat, settings.enforce_org_quotas),
  };
}
