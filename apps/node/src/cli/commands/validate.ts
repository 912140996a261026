import { atOnce, ConclaveError, type JsonObject } from '@conclave/core';
import {
  type Api,
  formatOf,
  type Models,
  type ReferenceSource,
  referencesOf,
  warningsOfModel,
} from '@conclave/definitions';
import { importOpenApi, type ReviewContext, reviewDefinition, standardCompat, tykFormats } from '@conclave/tyk';
import { type Config, configOf, loadConfig, strayWarningsOf } from '../../config/load.ts';
import { compatOf } from '../../config/traffic.ts';
import { usualFile } from '../../config/usual-file.ts';
import { Failure } from '../failure.ts';
import { describeFault, type Fault, faultAt, faultsIn, warningFaults } from '../files/faults.ts';
import { type Found, type FoundKind, gather } from '../files/gather.ts';
import { count, report, say } from '../output.ts';

interface ValidateOptions {
  readonly conf?: string;
  readonly as?: FoundKind;
  readonly strict?: boolean;
  readonly json?: boolean;
}

/** The machine that checks a file seldom has the secrets of those that use it. */
const UNSET_REFERENCE = /(env|secrets|file):\/\/\S+ (is not set|has no value)$/;

function faultsOf({ source, at }: Found, error: unknown): Fault[] {
  if (!(error instanceof ConclaveError)) throw error;
  const detail = (error.detail ?? '').replace(`${source.file}: `, '');
  return faultsIn(source, at, error.code, detail).map((fault) =>
    UNSET_REFERENCE.test(fault.message)
      ? { ...fault, severity: 'warning', message: `${fault.message} here, so the file is not checked in full` }
      : fault,
  );
}

function checkConfig(found: Found): [Fault[], Config?] {
  const asFault = (warning: string): Fault => {
    const [, path = '', rest = warning] = /^The setting (.+?) (is unknown.*)$/s.exec(warning) ?? [];
    return faultAt(found.source, path, rest, 'warning');
  };
  try {
    const config = configOf(found.source.file, found.document, process.env);
    return [config.warnings.map(asFault), config];
  } catch (error) {
    return [[...faultsOf(found, error), ...strayWarningsOf(found.document).map(asFault)]];
  }
}

function asImported(description: JsonObject): JsonObject {
  return importOpenApi(description, { apiID: 'api', upstreamURL: 'http://upstream.invalid', validateRequest: true });
}

function checkDefinition(found: Found, around: ReviewContext, holders: Map<string, Found>): Fault[] {
  const { source, kind, document, at } = found;
  const stored = kind === 'policy' ? 'policy' : 'api';
  const faults: Fault[] = [];
  let model: Models[typeof stored] | undefined;
  try {
    const definition = kind === 'openapi' ? asImported(document) : document;
    const format = formatOf(tykFormats(around.compat), stored, definition);
    if (format.checkNew) atOnce(format.checkNew(definition));
    model = atOnce(format.read(definition));
  } catch (error) {
    faults.push(...faultsOf(found, error));
  }
  const warnings =
    // Whether `security` is enforced is decided on import.
    kind === 'openapi'
      ? warningsOfModel(model).filter(({ path }) => !/(^|\.)security$/.test(path))
      : atOnce(reviewDefinition(stored, document, model, around));
  // A field that is refused needs no warning as well.
  faults.push(
    ...warningFaults(source, at, warnings).filter(({ path }) => !faults.some((fault) => fault.path === path)),
  );
  if (kind !== 'api' || !model?.active) return faults;
  const { address } = model as Api;
  const holder = holders.get(address) ?? found;
  holders.set(address, holder);
  const path = 'proxy' in document ? 'proxy.listen_path' : 'x-tyk-api-gateway.server.listenPath.value';
  return holder === found
    ? faults
    : [...faults, ...faultsIn(source, at, '', `${path}: is taken by ${holder.source.file}`)];
}

export async function validate(paths: readonly string[], options: ValidateOptions): Promise<void> {
  const { found, faults, skipped, files } = await gather(paths, options.as);
  for (const fault of skipped) faults.push(fault);
  let config = options.conf ? await loadConfig(options.conf, process.env) : undefined;
  const configs = found.filter(({ kind }) => kind === 'config');
  for (const each of configs) {
    const [ofConfig, read] = checkConfig(each);
    faults.push(...ofConfig);
    config ??= read;
  }
  const nearby = configs.length === 0 && usualFile();
  if (nearby) config ??= await loadConfig(nearby, process.env).catch(() => undefined);
  const compat = config ? compatOf(config) : { ...standardCompat, ...referencesOf(referredHere) };
  const ids = new Set(found.filter(({ kind }) => kind === 'api').map(({ id }) => id));
  // Files with no API among them say nothing of which APIs there are.
  const around = { compat, hasApi: ids.size > 0 ? (id: string) => ids.has(id) : undefined };
  const holders = new Map<string, Found>();
  for (const each of found) if (each.kind !== 'config') faults.push(...checkDefinition(each, around, holders));

  faults.sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
  const errors = faults.filter(({ severity }) => severity === 'error').length;
  report(options, { valid: errors === 0, files, faults }, () => {
    for (const fault of faults) say(describeFault(fault));
    say(`${count(files, 'file')}, ${count(errors, 'error')}, ${count(faults.length - errors, 'warning')}`);
  });
  if (errors > 0 || (options.strict && faults.length > 0)) throw new Failure('');
}

function referredHere(source: ReferenceSource, name: string): string | undefined {
  return source === 'env' ? process.env[name] : undefined;
}
