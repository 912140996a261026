// One order, from wherever it stands to its certificate (RFC 8555, section 7.4). Each step is recorded, or fenced, before
// the next.
import { setTimeout as sleep } from 'node:timers/promises';
import { type CertificateBundle, hasCode, readCertificateBundle, type Vault } from '@conclave/core';
import type { Client, Order } from 'acme-client';
import { type AcmeLibrary, type Problem, Refusal } from './authority.ts';
import type { OrderRecords, OrderState, Term } from './records.ts';

export interface OrderDeps {
  readonly acme: AcmeLibrary;
  readonly records: OrderRecords;
  readonly vault: Vault;
  readonly term: Term;
}

export interface AccountSettings {
  readonly directory: string;
  readonly email: string | undefined;
  readonly externalAccount: { readonly kid: string; readonly hmacKey: string } | undefined;
}

const PURPOSE = 'acme key';
const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 3000;
const MAX_ORDER_MS = 5 * 60_000;

/** Undefined where its pepper has gone, and a new key must do. */
function opened(vault: Vault, sealed: string | undefined, owner: string): string | undefined {
  try {
    return sealed && vault.open(PURPOSE, sealed, owner);
  } catch (error) {
    if (hasCode(error, 'cannot_decrypt')) return undefined;
    throw error;
  }
}

/** The cluster has one account at each directory. To register a known key again only finds it. */
export async function signIn({ acme, records, vault, term }: OrderDeps, settings: AccountSettings): Promise<Client> {
  const { directory, email, externalAccount } = settings;
  const accountKey =
    opened(vault, (await records.account(directory))?.sealed_key, directory) ??
    String(await acme.crypto.createPrivateEcdsaKey());
  await records.saveAccount(term, directory, { format: 1, sealed_key: vault.seal(PURPOSE, accountKey, directory) });
  const client = new acme.Client({ directoryUrl: directory, accountKey, externalAccountBinding: externalAccount });
  await client.createAccount({ termsOfServiceAgreed: true, ...(email && { contact: [`mailto:${email}`] }) });
  return client;
}

export class CertificateOrder {
  /** As last recorded. */
  state: OrderState;
  readonly #deps: OrderDeps;
  readonly #host: string;

  constructor(deps: OrderDeps, host: string, state: OrderState) {
    this.#deps = deps;
    this.#host = host;
    this.state = state;
  }

  async complete(client: Client): Promise<CertificateBundle> {
    const { acme, records, term } = this.#deps;
    const deadline = performance.now() + MAX_ORDER_MS;
    let [order, key] = (await this.#resume(client)) ?? (await this.#begin(client));
    if (order.status === 'pending') await this.#offerChallenges(client, order);
    for (let pauseMs = FIRST_POLL_MS; order.status !== 'valid'; pauseMs = Math.min(pauseMs * 2, LONGEST_POLL_MS)) {
      if (order.status === 'invalid') {
        this.state = { ...this.state, url: undefined, sealed_key: undefined };
        throw new Refusal(await problemOf(client, order));
      }
      if (performance.now() > deadline) throw new Error(`the order is still ${order.status}`);
      if (order.status === 'ready') {
        const [, request] = await acme.crypto.createCsr({ altNames: [this.#host] }, key);
        await records.fenced(term);
        await client.finalizeOrder(order, request);
      }
      await sleep(pauseMs, undefined, { signal: term.signal });
      order = await client.getOrder(order);
    }
    return readCertificateBundle(`${await client.getCertificate(order)}\n${key}`);
  }

  /** Undefined unless the authority still knows the recorded order, and has not given it up. */
  async #resume(client: Client): Promise<[Order, key: string] | undefined> {
    const { url, sealed_key } = this.state;
    const key = opened(this.#deps.vault, sealed_key, this.#host);
    if (!url || !key) return undefined;
    try {
      const order = await client.getOrder({ url } as Order);
      return order.status === 'invalid' ? undefined : [order, key];
    } catch (error) {
      if (error instanceof Refusal && error.retryAfterMs === 0) return undefined;
      throw error;
    }
  }

  async #begin(client: Client): Promise<[Order, key: string]> {
    const { acme, records, vault, term } = this.#deps;
    const key = String(await acme.crypto.createPrivateEcdsaKey());
    await records.fenced(term);
    const order = await client.createOrder({ identifiers: [{ type: 'dns', value: this.#host }] });
    this.state = { ...this.state, url: order.url, sealed_key: vault.seal(PURPOSE, key, this.#host) };
    await records.save(term, this.#host, this.state);
    return [order, key];
  }

  async #offerChallenges(client: Client, order: Order): Promise<void> {
    const { records, term } = this.#deps;
    for (const { status, challenges } of await client.getAuthorizations(order)) {
      if (status !== 'pending') continue;
      const challenge = challenges.find(({ type }) => type === 'http-01');
      if (!challenge) throw new Refusal({ detail: 'the authority offers no HTTP-01 challenge for this host' });
      await records.saveChallenge(challenge.token, await client.getChallengeKeyAuthorization(challenge));
      await records.fenced(term);
      if (challenge.status === 'pending') await client.completeChallenge(challenge);
    }
  }
}

/** The challenge says why it failed, and its order often does not. */
async function problemOf(client: Client, order: Order): Promise<Problem> {
  const challenges = (await client.getAuthorizations(order)).flatMap((each) => each.challenges);
  return challenges.find(({ error }) => error)?.error ?? order.error ?? {};
}
