// Decides on a request by asking the gateway about its key, whatever the framework.
import type { Client } from '../client.ts';
import type { Schemas } from '../operations.ts';
import { positive } from '../options.ts';
import { type Decision, decisionOf, rejection, UNAVAILABLE } from './decision.ts';

export interface KeyAuthOptions<Request> {
  /** The key must open this API, and has the limits that it has there. Without it, a key of any tenant passes. */
  readonly api?: string;
  /** The key must have all of these. */
  readonly scopes?: readonly string[];
  readonly environment?: Schemas['Verdict']['environment'];
  /** A request that passes is charged to the key's limits, unless this is false. */
  readonly charge?: boolean;
  /** Where the key is, with or without `Bearer`. `Authorization` by default. */
  readonly header?: string;
  /** For one attempt on one node. 2 s by default. */
  readonly timeoutMs?: number;
  /** The longest that a request waits for its verdict. 5 s by default. */
  readonly deadlineMs?: number;
  /** The caller's address, for a key with `allowed_ips`. The framework's by default. */
  ip?(request: Request): string | undefined;
  /** Told the cause of each 503, which holds no key. By default that goes to `console.error`, once in 10 s. */
  onError?(error: Error): void;
}

/** The most that the verify route takes. */
const MAX_KEY_LENGTH = 4096;
const LOG_EVERY_MS = 10_000;
const IPV4 = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/;

/** It may come from a forwarded header, and the gateway would reject the whole call for one that is no address. */
function addressOf(text = ''): string | undefined {
  const address = text.replace(/^::ffff:(?=\d+\.)/i, '').replace(/%.*/s, '');
  return IPV4.test(address) || (/^[\da-f:]+$/i.test(address) && URL.canParse(`http://[${address}]`))
    ? address
    : undefined;
}

function logSeldom(): (error: Error) => void {
  let loggedAt = -Infinity;
  return ({ message }) => {
    if (performance.now() - loggedAt < LOG_EVERY_MS) return;
    loggedAt = performance.now();
    console.error(`conclave: keys cannot be verified: ${message}`);
  };
}

const isName = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isOfType = (type: string) => (value: unknown) => typeof value === type;

const OPTION_CHECKS: Readonly<
  Record<keyof KeyAuthOptions<never>, [isValid: (value: unknown) => boolean, expected: string]>
> = {
  api: [isName, "an API's id"],
  scopes: [(value) => Array.isArray(value) && value.every(isName), 'a list of scopes'],
  environment: [(value) => value === 'live' || value === 'test', 'live or test'],
  charge: [isOfType('boolean'), 'true or false'],
  header: [isName, "a header's name"],
  timeoutMs: [isOfType('number'), 'a number'],
  deadlineMs: [isOfType('number'), 'a number'],
  ip: [isOfType('function'), 'a function'],
  onError: [isOfType('function'), 'a function'],
};

/** In JavaScript, a misspelt `scopes` would otherwise let every key in. So would an `api` from an unset variable. */
function checkOptions(options: KeyAuthOptions<never>): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(OPTION_CHECKS, name))
      throw new TypeError(`${name} is no option; there are ${Object.keys(OPTION_CHECKS).join(', ')}`);
    const [isValid, expected] = OPTION_CHECKS[name as keyof typeof OPTION_CHECKS];
    if ((value !== undefined || name === 'api') && !isValid(value)) throw new TypeError(`${name} must be ${expected}`);
  }
}

export function keyVerifier(
  client: Client,
  options: KeyAuthOptions<never>,
): (header: string | undefined, address: string | undefined) => Promise<Decision> {
  checkOptions(options);
  const { api, scopes, environment, charge = true, onError = logSeldom() } = options;
  const timeoutMs = positive('timeoutMs', options.timeoutMs ?? 2000);
  const deadlineMs = positive('deadlineMs', options.deadlineMs ?? 5000);
  return async (header = '', address) => {
    const key = header.trim().replace(/^bearer( +|$)/i, '');
    if (key === '') return rejection('key_missing', 'The request has no key');
    if (key.length > MAX_KEY_LENGTH) return rejection('key_malformed', 'The key is mistyped or cut short');
    const body = { key, api, scopes, environment, charge, ip: addressOf(address) };
    try {
      // The client does not send a charge again once it may have arrived.
      return decisionOf(await client.request('POST /tyk/v1/keys/verify', { body, timeoutMs, deadlineMs }), scopes);
    } catch (error) {
      // Also where the gateway rejects the service's own token: that says nothing about the caller's key.
      onError(error as Error);
      return UNAVAILABLE;
    }
  };
}
