// Grants for callers who send a JWT to an API that accepts one in place of a key.
import { digestOf, type Store } from '@conclave/store';
import type { KeyOwner } from '../grant/key-owner.ts';
import type { Credential, KeySource, Match } from '../grant/terms.ts';
import { poolOf, tenantMeteringOf } from '../native/counters.ts';
import { OPEN_TERMS } from '../native/key-shape.ts';
import { tenantIdField } from '../storage/fields.ts';
import { fingerprintOf, ofTenant, tenantName } from '../storage/names.ts';
import { parseTenant, subjectName } from '../storage/tenants.ts';
import { readOwners } from './owners.ts';

/** The credential under which `JwtSubjects` looks up the subject of a verified JWT. */
export function jwtSubjectOf(orgId: string, subject: string, scopes: readonly string[]): string {
  return JSON.stringify([orgId, subject, scopes]);
}

/**
 * Gives a grant to every verified subject. If the API's tenant has a user with that subject, the user is the grant's
 * owner.
 */
export class JwtSubjects implements KeySource {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  match(credentials: readonly Credential[]): Promise<Match[]> {
    return Promise.all(credentials.map(({ text }) => this.#match(text)));
  }

  async #match(text: string): Promise<Match> {
    const [tenant, subject, scopes] = JSON.parse(text) as [string, string, string[]];
    const names = tenantIdField.safeParse(tenant).success
      ? [ofTenant.version(tenant), subjectName(tenant, subject), tenantName(tenant)]
      : [];
    const values = names.length === 0 ? [] : (await this.#store.read(names)).map((entry) => entry?.value);
    const [, userId, tenantText] = values;
    const [user] = userId === undefined ? [] : await readOwners(this.#store, tenant, [userId]);
    const record = tenantText === undefined ? undefined : parseTenant(tenantText);
    const isDisabled = user?.disabled || record?.disabled;
    const keyOwner: KeyOwner = {
      tenant,
      generation: record?.generation,
      owner: user?.id,
      subject,
      scopes,
      environment: undefined,
      limits: [],
      metering: tenantMeteringOf(record),
      signer: undefined,
      allowsAddress: () => true,
      reaches: () => true,
      pool: (planId) => poolOf({ id: tenant }, planId),
    };
    const key = {
      id: `jwt:${fingerprintOf(JSON.stringify([tenant, subject])).slice(0, 22)}`,
      terms: { ...OPEN_TERMS, orgId: tenant, status: isDisabled ? 'disabled' : 'active' } as const,
      keyOwner,
      counters: keyOwner.pool(''),
      bytes: text.length,
      preconditions: names.slice(0, 2).map((name, at) => ({ key: name, digest: values[at] && digestOf(values[at]) })),
    };
    return { key, anyOrg: true };
  }
}
