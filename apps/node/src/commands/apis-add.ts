import { parse } from 'node:path';
import { isJsonObject, type JsonObject } from '@conclave/core';
import {
  apiIdOf,
  classicFormOf,
  EXTENSION,
  importOpenApi,
  isOas,
  readSource,
  TYK_EXTENSION,
  withApiId,
  withValue,
} from '@conclave/definitions';
import { type Client, route } from '../cli/client.ts';
import { Failure } from '../cli/failure.ts';
import { note, report, say } from '../cli/output.ts';
import { describeFault, faultsIn, typosIn } from '../files/faults.ts';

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
  const hasSecurity = Array.isArray(description.security) && description.security.length > 0;
  return importOpenApi(description, {
    apiID,
    listenPath: options.path ?? `/${apiID}/`,
    upstreamURL: options.target,
    ...(hasSecurity && !options.keyless && { authentication: true, securityProcessingMode: 'compliant' }),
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
    const place = oas ? `${TYK_EXTENSION}.${inOas}` : inClassic;
    if (value !== undefined) changed = withValue(changed, place.split('.'), value);
  }
  return changed;
}

async function refuseIfTaken(client: Client, id: string): Promise<void> {
  try {
    await client.call(route`GET /tyk/apis/${id}`);
  } catch (error) {
    if (error instanceof Failure && error.code === 'api_not_found') return;
    throw error;
  }
  throw new Failure(`there is an API ${id} already; give --replace, or another --id`);
}

export async function addApi(client: Client, options: AddOptions, file: string | undefined): Promise<void> {
  const source = file === undefined ? undefined : await readSource(file);
  const written = source ? source.value : fromFlags(options);
  if (!isJsonObject(written)) throw new Failure(`${file}: expected one definition, as an object`);
  if ('swagger' in written) throw new Failure(`${file}: this is Swagger 2; convert it to OpenAPI 3`);
  const isDescription = 'openapi' in written && !isOas(written);
  if (!isDescription && (options.validate || options.mock))
    throw new Failure('--validate and --mock go with a plain OpenAPI description');
  const definition = isDescription ? fromDescription(written, file ?? '', options) : written;
  const id = options.id ?? String(apiIdOf(definition) || parse(file ?? '').name);
  const document = withFlags(withApiId(definition, id), options);
  if (source) for (const typo of typosIn({ source, kind: 'api', document, at: '' })) note(describeFault(typo));

  if (!options.replace) await refuseIfTaken(client, id);
  const answer = await client
    .call(`POST /tyk/apis${isOas(document) ? '/oas' : ''}`, { body: document, repeatable: true })
    .catch((error: unknown) => {
      if (!source || !(error instanceof Failure) || !error.code?.endsWith('_definition')) throw error;
      for (const fault of faultsIn(source, '', error.code, error.message.replace(/^.*?: /, '')))
        note(describeFault(fault));
      throw new Failure(`${file} is refused`);
    });
  const { proxy, use_keyless } = isOas(document) ? classicFormOf(document) : document;
  const place = isJsonObject(proxy) ? ` at ${proxy.listen_path}` : '';
  report(options, answer, () =>
    say(
      `The API ${id} is live${place} in revision ${answer.revision}.`,
      use_keyless
        ? 'It is open: anyone may call it without a key.'
        : `It needs a key: conclave keys create --tenant ${options.tenant ?? 'TENANT'} --name NAME --apis ${id}`,
    ),
  );
}
