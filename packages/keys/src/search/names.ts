import { isId } from '../native/format.ts';
import { type Manager, seesTenant } from '../native/manager.ts';
import { type KeyLocation, type KeyRecord, parseKey, parseLocation } from '../native/record.ts';
import { planOf } from '../native/rules.ts';
import { mayUseApi, mayUsePlan } from '../native/tenant-access.ts';
import { displayOf } from '../native/view.ts';
import { ownerIdField, tenantIdField } from '../storage/fields.ts';
import { locators, ofTenant, tenantName, tokenName } from '../storage/names.ts';
import { RecordCache } from '../storage/record-cache.ts';
import { type Owner, parseOwner, parseTenant, type Tenant } from '../storage/tenants.ts';
import { type AdminToken, parseToken } from '../tokens/admin-tokens.ts';
import type { DefinitionKind, SearchDeps } from './deps.ts';

/** An object as the audit log refers to it. */
export interface Reference {
  readonly kind: string;
  readonly id: string;
  /** Whose owner it is. */
  readonly tenant?: string | null;
  /** When it was referred to. A tenant or an owner that was made later is another one under the same id. */
  readonly at?: number;
}

interface Named {
  readonly name?: string | undefined;
  readonly tenant?: string | undefined;
  /** Another tenant's definition that the caller may use. */
  readonly shared?: boolean | undefined;
  readonly isDeleted?: boolean;
}

const ACTOR_KINDS: Readonly<Record<string, string>> = { token: 'token', key: 'key', user: 'owner' };
const DELETABLE = ['key', 'token', 'owner', 'tenant'];

/** The token, key or user behind an actor. Any other actor gives a reference that has no name. */
export function actorReference(actor: string, tenant?: string | null, at?: number): Reference {
  const [, kind = '', id = ''] = /^(token|key|user):(.+)$/.exec(actor) ?? [];
  return { kind: ACTOR_KINDS[kind] ?? '', id, tenant, at };
}

const isTenantId = (id: unknown): id is string => tenantIdField.safeParse(id).success;

/** The names of objects, also of deleted ones, for one request. A tenant learns none of another's or an operator's. */
export class Names {
  readonly #deps: SearchDeps;
  readonly #manager: Pick<Manager, 'tenant'>;
  readonly #locations: RecordCache<KeyLocation>;
  readonly #keys: RecordCache<KeyRecord>;
  readonly #tokens: RecordCache<AdminToken>;
  readonly #tenants: RecordCache<Tenant>;
  readonly #owners: RecordCache<Owner>;
  /** Definitions and keys of another format, by kind and id. */
  readonly #others = new Map<string, Named>();
  #refreshed: Promise<void> | undefined;

  constructor(deps: SearchDeps, manager: Pick<Manager, 'tenant'>) {
    const { store } = deps.context;
    this.#deps = deps;
    this.#manager = manager;
    this.#locations = new RecordCache(store, parseLocation);
    this.#keys = new RecordCache(store, parseKey);
    this.#tokens = new RecordCache(store, parseToken);
    this.#tenants = new RecordCache(store, parseTenant);
    this.#owners = new RecordCache(store, parseOwner);
  }

  /** Call before `nameOf`. */
  async load(references: readonly Reference[]): Promise<void> {
    const idsOf = (wanted: string): string[] => [
      ...new Set(references.flatMap(({ kind, id }) => (kind === wanted ? [id] : []))),
    ];
    const owners = references.flatMap(({ kind, id, tenant }) =>
      kind === 'owner' && isTenantId(tenant) && ownerIdField.safeParse(id).success ? [ofTenant.owner(tenant, id)] : [],
    );
    const { tenant: own } = this.#manager;
    if (own !== undefined) await this.#tenants.load([tenantName(own)]);
    this.#loadPlugins(new Set(idsOf('plugin')));
    await Promise.all([
      this.#loadKeys(idsOf('key').filter(isId)),
      this.#tokens.load(idsOf('token').filter(isId).map(tokenName)),
      this.#tenants.load(idsOf('tenant').filter(isTenantId).map(tenantName)),
      this.#owners.load(owners),
      this.#loadForeignKeys(idsOf('tyk_key')),
      this.#loadDefinitions('api', idsOf('api')),
      this.#loadDefinitions('policy', idsOf('policy')),
    ]);
    if (!references.some((each) => DELETABLE.includes(each.kind) && !this.#live(each))) return;
    this.#refreshed ??= this.#deps.deleted.refresh();
    await this.#refreshed;
  }

  nameOf(reference: Reference): string | null {
    return this.#visible(reference)?.name || null;
  }

  /** The object exists or has existed, and the caller may see it. */
  isVisible(reference: Reference): boolean {
    return this.#visible(reference) !== undefined;
  }

  isDeleted(reference: Reference): boolean {
    return this.isVisible(reference) && (this.#live(reference)?.isDeleted ?? !this.#live(reference));
  }

  displayOf({ kind, id }: Reference): string | undefined {
    const key = kind === 'key' ? this.#key(id) : undefined;
    return key && seesTenant(this.#manager, key.tenant) ? displayOf(key) : undefined;
  }

  get #ownTenant(): Tenant | undefined {
    return this.#manager.tenant === undefined ? undefined : this.#tenants.get(tenantName(this.#manager.tenant));
  }

  #visible(reference: Reference): Named | undefined {
    const { kind, id, tenant } = reference;
    const deleted = this.#deps.deleted.get(kind, id, tenant);
    // What was deleted before the caller's tenant was made is that of an earlier tenant with its id.
    const isEarlier = deleted && deleted.at < (this.#ownTenant?.generation ?? 0);
    const named: Named | undefined = this.#live(reference) ?? (isEarlier ? undefined : deleted);
    return named && (named.shared || seesTenant(this.#manager, named.tenant ?? '')) ? named : undefined;
  }

  #key(id: string): KeyRecord | undefined {
    const location = this.#locations.get(locators.byId(id));
    return location && this.#keys.get(ofTenant.key(location.tenant, id));
  }

  #live({ kind, id, tenant, at = Infinity }: Reference): Named | undefined {
    if (kind === 'key') return this.#key(id);
    if (kind === 'token') return this.#tokens.get(tokenName(id));
    if (kind !== 'tenant' && kind !== 'owner') return this.#others.get(`${kind} ${id}`);
    const whose = kind === 'tenant' ? id : (tenant ?? '');
    const record = kind === 'tenant' ? this.#tenants.get(tenantName(id)) : this.#owners.get(ofTenant.owner(whose, id));
    return record && Math.floor(record.created_at) <= at ? { name: record.name, tenant: whose } : undefined;
  }

  async #loadKeys(ids: readonly string[]): Promise<void> {
    const names = ids.map(locators.byId);
    await this.#locations.load(names);
    const locations = names.flatMap((name) => this.#locations.get(name) ?? []);
    await this.#keys.load(locations.map(({ tenant, id }) => ofTenant.key(tenant, id)));
  }

  async #loadForeignKeys(ids: readonly string[]): Promise<void> {
    for (const { id, terms } of await this.#deps.foreignKeys.read(ids))
      this.#others.set(`tyk_key ${id}`, { name: terms.alias, tenant: terms.orgId });
  }

  #loadPlugins(ids: ReadonlySet<string>): void {
    const known = ids.size > 0 ? this.#deps.plugins() : undefined;
    for (const state of ['present', 'deleted'] as const)
      for (const { id } of known?.[state] ?? [])
        if (ids.has(id)) this.#others.set(`plugin ${id}`, { name: id, isDeleted: state === 'deleted' });
  }

  async #loadDefinitions(kind: DefinitionKind, ids: readonly string[]): Promise<void> {
    const { context, deletedDefinitions } = this.#deps;
    const { apiOf, policyOf } = context.plans;
    const own = this.#ownTenant;
    const ownPlan = own && planOf(context.plans, own, {});
    for (const id of ids) {
      const live = kind === 'api' ? apiOf(id) : policyOf(id);
      const deleted = live ? undefined : await deletedDefinitions.get(kind, id);
      const model = live ?? deleted;
      if (!model || (deleted && deleted.deletedAt < (own?.generation ?? 0))) continue;
      const shared = own && (kind === 'api' ? mayUseApi(own, ownPlan, model, false) : mayUsePlan(own, model, false));
      this.#others.set(`${kind} ${id}`, { name: model.name || id, tenant: model.orgId, shared, isDeleted: !live });
    }
  }
}
