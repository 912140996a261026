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
import { type Config, configOf, loadConfig, misspellingWarningsOf } from '../../config/load.ts';
import { compatOf } from '../../config/traffic.ts';
import { usualFile } from '../../config/usual-file.ts';
import { Failure } from '../failure.ts';
import {
  type Diagnostic,
  describeDiagnostic,
  diagnosticAt,
  diagnosticsIn,
  warningDiagnostics,
} from '../files/diagnostics.ts';
import { type Found, type FoundKind, gather } from '../files/gather.ts';
import { count, report, say } from '../output.ts';

interface ValidateOptions {
  readonly conf?: string;
  readonly as?: FoundKind;
  readonly strict?: boolean;
  readonly json?: boolean;
}

/** Only a warning, since the machine that validates a file seldom has the production secrets. */
const UNSET_REFERENCE = /(env|secrets|file):\/\/\S+ (is not set|has no value)$/;

function diagnosticsOf({ source, at }: Found, error: unknown): Diagnostic[] {
  if (!(error instanceof ConclaveError)) throw error;
  const detail = (error.detail ?? '').replace(`${source.file}: `, '');
  return diagnosticsIn(source, at, error.code, detail).map((diagnostic) =>
    UNSET_REFERENCE.test(diagnostic.message)
      ? {
          ...diagnostic,
          severity: 'warning',
          message: `${diagnostic.message} here, so the file is not checked in full`,
        }
      : diagnostic,
  );
}

function checkConfig(found: Found): [Diagnostic[], Config?] {
  const asDiagnostic = (warning: string): Diagnostic => {
    const [, path = '', rest = warning] = /^The setting (.+?) (is unknown.*)$/s.exec(warning) ?? [];
    return diagnosticAt(found.source, path, rest, 'warning');
  };
  try {
    const config = configOf(found.source.file, found.document, process.env);
    return [config.warnings.map(asDiagnostic), config];
  } catch (error) {
    return [[...diagnosticsOf(found, error), ...misspellingWarningsOf(found.document).map(asDiagnostic)]];
  }
}

function asImported(description: JsonObject): JsonObject {
  return importOpenApi(description, { apiID: 'api', upstreamURL: 'http://upstream.invalid', validateRequest: true });
}

function checkDefinition(found: Found, around: ReviewContext, claimants: Map<string, Found>): Diagnostic[] {
  const { source, kind, document, at } = found;
  const stored = kind === 'policy' ? 'policy' : 'api';
  const diagnostics: Diagnostic[] = [];
  let model: Models[typeof stored] | undefined;
  try {
    const definition = kind === 'openapi' ? asImported(document) : document;
    const format = formatOf(tykFormats(around.compat), stored, definition);
    if (format.checkNew) atOnce(format.checkNew(definition));
    model = atOnce(format.read(definition));
  } catch (error) {
    diagnostics.push(...diagnosticsOf(found, error));
  }
  const warnings =
    // Whether `security` is enforced is decided on import.
    kind === 'openapi'
      ? warningsOfModel(model).filter(({ path }) => !/(^|\.)security$/.test(path))
      : atOnce(reviewDefinition(stored, document, model, around));
  // A field with an error needs no warning as well.
  diagnostics.push(
    ...warningDiagnostics(source, at, warnings).filter(
      ({ path }) => !diagnostics.some((diagnostic) => diagnostic.path === path),
    ),
  );
  if (kind !== 'api' || !model?.active) return diagnostics;
  const { address } = model as Api;
  const claimant = claimants.get(address) ?? found;
  claimants.set(address, claimant);
  const path = 'proxy' in document ? 'proxy.listen_path' : 'x-tyk-api-gateway.server.listenPath.value';
  return claimant === found
    ? diagnostics
    : [...diagnostics, ...diagnosticsIn(source, at, '', `${path}: is taken by ${claimant.source.file}`)];
}

export async function validate(paths: readonly string[], options: ValidateOptions): Promise<void> {
  const { found, diagnostics, skipped, files } = await gather(paths, options.as);
  for (const diagnostic of skipped) diagnostics.push(diagnostic);
  let config = options.conf ? await loadConfig(options.conf, process.env) : undefined;
  const configs = found.filter(({ kind }) => kind === 'config');
  for (const each of configs) {
    const [ofConfig, read] = checkConfig(each);
    diagnostics.push(...ofConfig);
    config ??= read;
  }
  const nearby = configs.length === 0 && usualFile();
  if (nearby) config ??= await loadConfig(nearby, process.env).catch(() => undefined);
  const compat = config ? compatOf(config) : { ...standardCompat, ...referencesOf(referredHere) };
  const ids = new Set(found.filter(({ kind }) => kind === 'api').map(({ id }) => id));
  // If the files hold no API, references to APIs cannot be checked.
  const around = { compat, hasApi: ids.size > 0 ? (id: string) => ids.has(id) : undefined };
  const claimants = new Map<string, Found>();
  for (const each of found) if (each.kind !== 'config') diagnostics.push(...checkDefinition(each, around, claimants));

  diagnostics.sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  report(options, { valid: errors === 0, files, faults: diagnostics }, () => {
    for (const diagnostic of diagnostics) say(describeDiagnostic(diagnostic));
    say(`${count(files, 'file')}, ${count(errors, 'error')}, ${count(diagnostics.length - errors, 'warning')}`);
  });
  if (errors > 0 || (options.strict && diagnostics.length > 0)) throw new Failure('');
}

function referredHere(source: ReferenceSource, name: string): string | undefined {
  return source === 'env' ? process.env[name] : undefined;
}
