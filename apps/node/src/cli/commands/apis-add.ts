import { parse } from 'node:path';
import { atOnce, isJsonObject, type JsonObject, objectAt, withValue } from '@conclave/core';
import { readSource, type Source } from '@conclave/definitions';
import { asOpenApi, bundle, isDescription } from '@conclave/gateway';
import {
  apiIdOf,
  classicFormOf,
  EXTENSION,
  hasSecurity,
  importOpenApi,
  isOas,
  TYK_EXTENSION,
  unwrapped,
  withApiId,
} from '@conclave/tyk';
import { type Client, route } from '../client.ts';
import { Failure } from '../failure.ts';
import { describeProblem, problemsIn, warningProblems } from '../files/problems.ts';
import { note, report, say } from '../output.ts';

export interface AddOptions {
  readonly path?: string;
  readonly target?: string;
  readonly id?: string;
  readonly name?: string;
  readonly domain?: string;
  readonly tenant?: string;
  readonly shared?: boolean;
  readonly keyless?: boolean;
  readonly validate?: boolean;
  readonly mock?: boolean;
  readonly replace?: boolean;
  readonly json?: boolean;
}

const slugOf = (text = ''): string => (text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? []).join('-');

function fromFlags({ path, target, id }: AddOptions): JsonObject {
  if (!path || !target) throw new Failure('give a file, or both --path and --target');
  const api_id = id ?? (slugOf(path) || 'root');
  return { api_id, name: api_id, proxy: { strip_listen_path: true } };
}

function fromDescription(description: JsonObject, file: string, options: AddOptions): JsonObject {
  const title = isJsonObject(description.info) ? String(description.info.title ?? '') : '';
  const apiID = options.id ?? (slugOf(options.path) || slugOf(title) || parse(file).name);
  return importOpenApi(description, {
    apiID,
    listenPath: options.path ?? `/${apiID}/`,
    upstreamURL: options.target,
    ...(!options.keyless && hasSecurity(description) && { authentication: true, securityProcessingMode: 'compliant' }),
    validateRequest: options.validate,
    mockResponse: options.mock,
  });
}

/** Flags prevail over the file. */
function withFlags(document: JsonObject, options: AddOptions): JsonObject {
  const { path, target, name, domain, tenant, keyless, shared } = options;
  const oas = isOas(document);
  const fields: [classic: string, oas: string, value: unknown][] = [
    ['proxy.listen_path', 'server.listenPath.value', path],
    ['proxy.target_url', 'upstream.url', target],
    ['name', 'info.name', name],
    ['org_id', 'info.orgId', tenant],
    ['domain', 'server.customDomain', domain && (oas ? { enabled: true, name: domain } : domain)],
    ['use_keyless', 'server.authentication.enabled', keyless && !oas],
  ];
  let changed = shared ? withValue(document, [EXTENSION, 'shared'], true) : document;
  for (const [inClassic, inOas, value] of fields) {
    const location = oas ? `${TYK_EXTENSION}.${inOas}` : inClassic;
    if (value !== undefined) changed = withValue(changed, location.split('.'), value);
  }
  return changed;
}

async function requireUnusedId(client: Client, id: string): Promise<void> {
  try {
    await client.call(route`GET /tyk/apis/${id}`);
  } catch (error) {
    if (error instanceof Failure && error.code === 'api_not_found') return;
    throw error;
  }
  throw new Failure(`there is an API ${id} already; give --replace, or another --id`);
}

function noteWarnings(source: Source): void {
  for (const problem of warningProblems(source, '', source.warnings)) note(describeProblem(problem));
}

/** `at` is the definition's path within a dashboard's export. */
async function definitionIn(source: Source): Promise<{ written: JsonObject; at: string }> {
  noteWarnings(source);
  const { document, at } = unwrapped(source.value);
  if (!isJsonObject(document)) throw new Failure(`${source.file}: expected one definition, as an object`);
  if (!isDescription(document)) return { written: document, at };
  return { written: atOnce(asOpenApi(await bundle(source, document, noteWarnings))), at };
}

/** Adds the file and line to a warning that names a field. */
function located(warning: string, source: Source, at: string): string {
  const [, path, message] = /^([\w$-]+(?:[.[].*?)?): (.*)$/s.exec(warning) ?? [];
  const [problem] = path && message ? warningProblems(source, at, [{ path, message }]) : [];
  return problem ? describeProblem(problem) : `Warning: ${warning}`;
}

export async function addApi(client: Client, options: AddOptions, file: string | undefined): Promise<void> {
  const source = file === undefined ? undefined : await readSource(file);
  const { written, at } = source ? await definitionIn(source) : { written: fromFlags(options), at: '' };
  const isPlain = 'openapi' in written && !isOas(written);
  if (!isPlain && (options.validate || options.mock))
    throw new Failure('--validate and --mock go with a plain OpenAPI description');
  const definition = isPlain ? fromDescription(written, file ?? '', options) : written;
  const id = options.id ?? String(apiIdOf(definition) || parse(file ?? '').name);
  const document = withFlags(withApiId(definition, id), options);

  if (!options.replace) await requireUnusedId(client, id);
  const response = await client
    .call(`POST /tyk/apis${isOas(document) ? '/oas' : ''}`, { body: document, repeatable: true })
    .catch((error: unknown) => {
      if (!source || !(error instanceof Failure) || !error.code?.endsWith('_definition')) throw error;
      for (const problem of problemsIn(source, at, error.code, error.message.replace(/^.*?: /, '')))
        note(describeProblem(problem));
      throw new Failure(`${file} is refused`);
    });
  // With --json the warnings are part of the output.
  const hasLines = source && !options.json;
  if (hasLines) for (const warning of (response.warnings ?? []) as string[]) note(located(warning, source, at));
  const { proxy, use_keyless } = isOas(document) ? classicFormOf(document) : document;
  const { perOperation } = objectAt(document, TYK_EXTENSION, 'server', 'authentication');
  const location = isJsonObject(proxy) ? ` at ${proxy.listen_path}` : '';
  report(options, hasLines ? { ...response, warnings: undefined } : response, () =>
    say(
      `The API ${id} is live${location} in revision ${response.revision}.`,
      use_keyless
        ? 'It is open: anyone may call it without a key.'
        : `${perOperation ? 'All but its public operations need' : 'It needs'} a key: conclave keys create --tenant ${options.tenant ?? 'TENANT'} --name NAME --apis ${id}`,
    ),
  );
}
