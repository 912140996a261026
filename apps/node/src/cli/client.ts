import { randomUUID } from 'node:crypto';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { isJsonObject, type JsonObject, messageOf } from '@conclave/core';
import { tryParseJson } from '../config/json.ts';
import type { Connection } from './connection.ts';
import { EXIT, Failure } from './failure.ts';

export interface CallOptions {
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly body?: unknown;
  /** Goes in a header, since it may be a secret. */
  readonly search?: string | undefined;
  /** The request is safe to retry, as every GET is, and every definition write thanks to its idempotency key. */
  readonly repeatable?: boolean;
}

/** A frozen node still accepts connections, so where there is another to try, a cheap request goes first. */
const PROBE_MS = 2000;
/** Extra timeout for a large body, which the master needs time to validate. */
const MS_PER_MEGABYTE = 3000;

/** By default Node tries each address of a host for 250 ms, which is too short for a distant node. */
const CONNECT_OPTIONS = { autoSelectFamilyAttemptTimeout: 1000 };

const REMEDIES: Readonly<Record<string, string>> = {
  admin_unauthorized: "Give the cluster's secret or a token that is in force, in CONCLAVE_TOKEN or through --conf",
  api_not_found: '`conclave apis list` shows the ids',
  api_exists: 'Give --replace, or another --id',
  id_mismatch: 'Make the two ids the same, or leave the id out of the definition',
  not_tyk_format: '`conclave apis add FILE --replace` writes an API of any format',
  format_not_supported: "Until all are upgraded, use Tyk's format",
  key_not_found: '`conclave keys list` shows the ids',
  token_not_found: '`conclave tokens list` shows the ids',
  tenant_not_found: '`conclave tenants list` shows the ids, and `conclave tenants create` makes one',
  plan_not_found: '`conclave plans list` shows the ids',
  api_not_available: "Add the API with --tenant or --shared, or list it in the tenant's --shared-apis",
  admin_route_not_found: 'The node may run an older version than this command',
  store_unavailable: '`conclave doctor` says more',
  master_unavailable: '`conclave doctor` says more',
};

/** The node did not respond, or responded with 503. */
class NodeUnavailable extends Error {
  readonly mayHaveActed: boolean;

  constructor(message: string, mayHaveActed: boolean) {
    super(message);
    this.mayHaveActed = mayHaveActed;
  }
}

function notAnAdminApi(url: string, status: number | undefined): NodeUnavailable {
  return new NodeUnavailable(`it answered ${status}, but not as an admin API does; is ${url} the admin port?`, true);
}

function errorOf(url: string, status: number, body: unknown): Error {
  const { code, error, message, detail }: JsonObject = isJsonObject(body) ? body : {};
  if (typeof code !== 'string' || code === 'no_route') return notAnAdminApi(url, status);
  const cause = [error ?? message, detail].filter(Boolean).join(': ');
  const advised = Object.hasOwn(REMEDIES, code) ? `${cause.replace(/[.!]$/, '')}. ${REMEDIES[code]}` : cause;
  if (status === 503) return new NodeUnavailable(advised, true);
  return new Failure(
    advised,
    ['admin_unauthorized', 'admin_forbidden'].includes(code) ? EXIT.denied : EXIT.failed,
    code,
  );
}

function causeOf(error: NodeJS.ErrnoException): string {
  if (error.code === 'ECONNREFUSED') return 'nothing listens there; start a node, or give --url';
  if (error.code === 'EPROTO') return 'the TLS handshake failed; try http://';
  if (error.code === 'ECONNRESET') return 'it closed the connection; if it speaks TLS, use https://';
  return messageOf(error) + (/CERT|SIGNATURE/.test(error.code ?? '') ? '; check the name, and give --ca FILE' : '');
}

/**
 * Calls the admin API with failover between nodes. A write that may have been applied is retried only if that is safe.
 */
export class Client {
  readonly #connection: Connection;
  /** The URL that responded last comes first. */
  #urls: readonly string[];
  #isReachable = false;

  constructor(connection: Connection) {
    this.#connection = connection;
    this.#urls = connection.urls;
  }

  perNode(): Client[] {
    return this.#urls.map((url) => new Client({ ...this.#connection, urls: [url] }));
  }

  get url(): string {
    return this.#urls[0] as string;
  }

  /** `line` is a method and a path. */
  call<Body = JsonObject>(line: string, options: CallOptions = {}): Promise<Body> {
    return this.#failOver(line, options, async (response, url) => {
      const body = await text(response).catch((error: unknown) => {
        throw new NodeUnavailable(`its answer was cut off (${messageOf(error)})`, true);
      });
      const value = tryParseJson(body);
      if (value === undefined) throw notAnAdminApi(url, response.statusCode);
      return value as Body;
    });
  }

  /** Returns the response as a stream. */
  open(line: string, options: CallOptions = {}): Promise<IncomingMessage> {
    return this.#failOver(line, options, async (response) => {
      this.#isReachable = false;
      return response;
    });
  }

  /** The items of a paged listing, and whether there are more than `limit`. */
  async list<Item>(
    path: string,
    query: CallOptions['query'],
    limit: number,
    search?: string,
  ): Promise<[Item[], more: boolean]> {
    const items: Item[] = [];
    let cursor: string | undefined;
    do {
      const page = await this.call<{ items: Item[]; next_cursor: string | null }>(`GET ${path}`, {
        search,
        query: { ...query, cursor, limit: Math.min(1000, limit - items.length) },
      });
      // An earlier release would ignore the search, and list everything.
      if (search && !('search' in page)) throw new Failure(`${this.url} runs an earlier release, which cannot search`);
      items.push(...page.items);
      cursor = page.next_cursor ?? undefined;
    } while (cursor && items.length < limit);
    return [items.slice(0, limit), cursor !== undefined || items.length > limit];
  }

  async #failOver<Result>(
    line: string,
    options: CallOptions,
    read: (response: IncomingMessage, url: string) => Promise<Result>,
  ): Promise<Result> {
    const { timeoutMs } = this.#connection;
    const idempotencyKey = randomUUID();
    const failures: string[] = [];
    const urls = this.#urls;
    for (const [at, url] of urls.entries()) {
      let isSent = false;
      try {
        if (at < urls.length - 1 && !this.#isReachable)
          (await this.#send(url, 'GET /tyk/v1/whoami', {}, Math.min(PROBE_MS, timeoutMs))).resume();
        isSent = true;
        const response = await this.#send(url, line, options, timeoutMs, idempotencyKey);
        this.#urls = [...urls.slice(at), ...urls.slice(0, at)];
        this.#isReachable = true;
        return await read(response, url);
      } catch (error) {
        if (!(error instanceof NodeUnavailable)) throw error;
        this.#isReachable = false;
        failures.push(`${url}: ${error.message}`);
        if (isSent && error.mayHaveActed && !options.repeatable && !line.startsWith('GET ')) {
          failures.push('The change may or may not have been made, so look before you repeat it');
          break;
        }
      }
    }
    throw new Failure(failures.join('\n  '), EXIT.unreachable);
  }

  async #send(
    url: string,
    line: string,
    call: CallOptions,
    baseTimeoutMs: number,
    key?: string,
  ): Promise<IncomingMessage> {
    const { credential, host, tls } = this.#connection;
    const [method, path] = line.split(' ');
    const target = new URL(url + path);
    for (const [name, value] of Object.entries(call.query ?? {}))
      if (value !== undefined) target.searchParams.set(name, String(value));
    const headers = {
      'x-tyk-authorization': Buffer.from(credential).toString('latin1'),
      'content-type': 'application/json',
      ...(key && { 'idempotency-key': key }),
      ...(host && { host }),
      ...(call.search && { 'x-conclave-search': encodeURIComponent(call.search) }),
    };
    const body = call.body === undefined ? undefined : Buffer.from(JSON.stringify(call.body));
    const timeout = baseTimeoutMs + Math.floor((body?.length ?? 0) / 1e6) * MS_PER_MEGABYTE;
    const isTls = target.protocol === 'https:';
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      let isConnected = false;
      // No keep-alive, so that a write never goes out on a connection which the node has just closed.
      (isTls ? https : http)
        .request(target, { method, headers, timeout, agent: false, ...CONNECT_OPTIONS, ...tls }, resolve)
        .on('socket', (socket) =>
          socket.once(isTls ? 'secureConnect' : 'connect', () => {
            isConnected = true;
          }),
        )
        .on('timeout', function (this: http.ClientRequest) {
          this.destroy(new Error(`no answer in ${timeout / 1000} s`));
        })
        .on('error', (error) => reject(new NodeUnavailable(causeOf(error), isConnected)))
        .end(body);
    });
    const { statusCode = 0 } = response;
    // Every 2xx of the admin API has this header, which tells the API apart from an upstream that takes all paths.
    if (statusCode < 300 && response.headers['cache-control']) return response;
    throw errorOf(url, statusCode, tryParseJson(await text(response).catch(() => '')));
  }
}

/** A template tag that escapes each value as one path segment. */
export function route(parts: TemplateStringsArray, ...values: string[]): string {
  const segments = values.map((value) => {
    if (/^\.{0,2}$/.test(value)) throw new Failure(`"${value}" is not an id`);
    return encodeURIComponent(value);
  });
  return String.raw({ raw: parts }, ...segments);
}
