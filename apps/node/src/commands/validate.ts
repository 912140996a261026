import { ConclaveError, type JsonObject } from '@conclave/core';
import { type Api, type Dialect, importOpenApi, kinds, standardDialect } from '@conclave/definitions';
import { Failure } from '../cli/failure.ts';
import { count, report, say } from '../cli/output.ts';
import { type Config, configOf, loadConfig } from '../config/load.ts';
import { usualFile } from '../config/usual-file.ts';
import { describeFault, type Fault, faultAt, faultsIn, typosIn } from '../files/faults.ts';
import { type Found, type FoundKind, gather } from '../files/gather.ts';
import { dialectOf } from '../traffic/settings.ts';

interface ValidateOptions {
  readonly conf?: string;
  readonly as?: FoundKind;
  readonly strict?: boolean;
  readonly json?: boolean;
}

/** The machine that checks a file seldom has the secrets of those that use it. */
const UNSET_REFERENCE = /(env|secrets):\/\/\S+ (is not set|has no value)$/;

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
  try {
    const config = configOf(found.source.file, found.document, process.env);
    const faults = config.warnings.map((warning) => {
      const [, path = '', rest = warning] = /^The setting (.+?) (is unknown.*)$/s.exec(warning) ?? [];
      return faultAt(found.source, path, rest, 'warning');
    });
    return [faults, config];
  } catch (error) {
    return [[...faultsOf(found, error), ...typosIn(found)]];
  }
}

function asImported(description: JsonObject): JsonObject {
  return importOpenApi(description, { apiID: 'api', upstreamURL: 'http://upstream.invalid', validateRequest: true });
}

function checkDefinition(found: Found, dialect: Dialect, holders: Map<string, Found>): Fault[] {
  const { source, kind, document } = found;
  const faults = typosIn(found);
  try {
    const model = kinds[kind === 'policy' ? 'policy' : 'api'].read(
      kind === 'openapi' ? asImported(document) : document,
      dialect,
    );
    const { active, address } = model as Api;
    if (kind !== 'api' || !active) return faults;
    const holder = holders.get(address) ?? found;
    holders.set(address, holder);
    const path = 'proxy' in document ? 'proxy.listen_path' : 'x-tyk-api-gateway.server.listenPath.value';
    return holder === found ? faults : [...faults, faultAt(source, path, `is taken by ${holder.source.file}`)];
  } catch (error) {
    return [...faultsOf(found, error), ...faults];
  }
}

export async function validate(paths: readonly string[], options: ValidateOptions): Promise<void> {
  const { found, faults, files } = await gather(paths, options.as);
  let config = options.conf ? await loadConfig(options.conf, process.env) : undefined;
  const configs = found.filter(({ kind }) => kind === 'config');
  for (const each of configs) {
    const [ofConfig, read] = checkConfig(each);
    faults.push(...ofConfig);
    config ??= read;
  }
  const nearby = configs.length === 0 && usualFile();
  if (nearby) config ??= await loadConfig(nearby, process.env).catch(() => undefined);
  const dialect = config ? dialectOf(config) : { ...standardDialect, referred: referredHere };
  const holders = new Map<string, Found>();
  for (const each of found) if (each.kind !== 'config') faults.push(...checkDefinition(each, dialect, holders));

  faults.sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
  const errors = faults.filter(({ severity }) => severity === 'error').length;
  report(options, { valid: errors === 0, files, faults }, () => {
    for (const fault of faults) say(describeFault(fault));
    say(`${count(files, 'file')}, ${count(errors, 'error')}, ${count(faults.length - errors, 'warning')}`);
  });
  if (errors > 0 || (options.strict && faults.length > 0)) throw new Failure('');
}

function referredHere(source: 'env' | 'secrets', name: string): string | undefined {
  return source === 'env' ? process.env[name] : undefined;
}
