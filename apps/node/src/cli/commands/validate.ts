import { atOnce, ConclaveError, type JsonObject } from '@conclave/core';
import {
  type Api,
  formatOf,
  type Models,
  type ReferenceSource,
  referencesOf,
  warningsOfModel,
} from '@conclave/definitions';
import { allFormats, importOpenApi, type ReviewContext, reviewDefinition, standardCompat } from '@conclave/tyk';
import { type Config, configOf, loadConfig, misspellingWarningsOf } from '../../config/load.ts';
import { compatOf } from '../../config/traffic.ts';
import { usualFile } from '../../config/usual-file.ts';
import { Failure } from '../failure.ts';
import { type Found, type FoundKind, gather } from '../files/gather.ts';
import { describeProblem, type Problem, problemAt, problemsIn, warningProblems } from '../files/problems.ts';
import { count, report, say } from '../output.ts';

interface ValidateOptions {
  readonly conf?: string;
  readonly as?: FoundKind;
  readonly strict?: boolean;
  readonly json?: boolean;
}

/** Only a warning, since the machine that validates a file seldom has the production secrets. */
const UNSET_REFERENCE = /(env|secrets|file):\/\/\S+ (is not set|has no value)$/;

function problemsOf({ source, at }: Found, error: unknown): Problem[] {
  if (!(error instanceof ConclaveError)) throw error;
  const detail = (error.detail ?? '').replace(`${source.file}: `, '');
  return problemsIn(source, at, error.code, detail).map((problem) =>
    UNSET_REFERENCE.test(problem.message)
      ? {
          ...problem,
          severity: 'warning',
          message: `${problem.message} here, so the file is not checked in full`,
        }
      : problem,
  );
}

function checkConfig(found: Found): [Problem[], Config?] {
  const asProblem = (warning: string): Problem => {
    const [, path = '', rest = warning] = /^The setting (.+?) (is unknown.*)$/s.exec(warning) ?? [];
    return problemAt(found.source, path, rest, 'warning');
  };
  try {
    const config = configOf(found.source.file, found.document, process.env);
    return [config.warnings.map(asProblem), config];
  } catch (error) {
    return [[...problemsOf(found, error), ...misspellingWarningsOf(found.document).map(asProblem)]];
  }
}

function asImported(description: JsonObject): JsonObject {
  return importOpenApi(description, { apiID: 'api', upstreamURL: 'http://upstream.invalid', validateRequest: true });
}

function checkDefinition(found: Found, around: ReviewContext, claimants: Map<string, Found>): Problem[] {
  const { source, kind, document, at } = found;
  const stored = kind === 'policy' ? 'policy' : 'api';
  const problems: Problem[] = [];
  let model: Models[typeof stored] | undefined;
  try {
    const definition = kind === 'openapi' ? asImported(document) : document;
    const format = formatOf(allFormats(around.compat), stored, definition);
    if (format.checkNew) atOnce(format.checkNew(definition));
    model = atOnce(format.read(definition));
  } catch (error) {
    problems.push(...problemsOf(found, error));
  }
  const warnings =
    // Whether `security` is enforced is decided on import.
    kind === 'openapi'
      ? warningsOfModel(model).filter(({ path }) => !/(^|\.)security$/.test(path))
      : atOnce(reviewDefinition(stored, document, model, around));
  // A field with an error needs no warning as well.
  problems.push(
    ...warningProblems(source, at, warnings).filter(({ path }) => !problems.some((problem) => problem.path === path)),
  );
  if (kind !== 'api' || !model?.active) return problems;
  const { address } = model as Api;
  const claimant = claimants.get(address) ?? found;
  claimants.set(address, claimant);
  const path = 'proxy' in document ? 'proxy.listen_path' : 'x-tyk-api-gateway.server.listenPath.value';
  return claimant === found
    ? problems
    : [...problems, ...problemsIn(source, at, '', `${path}: is taken by ${claimant.source.file}`)];
}

export async function validate(paths: readonly string[], options: ValidateOptions): Promise<void> {
  const { found, problems, skipped, files } = await gather(paths, options.as);
  for (const problem of skipped) problems.push(problem);
  let config = options.conf ? await loadConfig(options.conf, process.env) : undefined;
  const configs = found.filter(({ kind }) => kind === 'config');
  for (const each of configs) {
    const [ofConfig, read] = checkConfig(each);
    problems.push(...ofConfig);
    config ??= read;
  }
  const nearby = configs.length === 0 && usualFile();
  if (nearby) config ??= await loadConfig(nearby, process.env).catch(() => undefined);
  const compat = config ? compatOf(config) : { ...standardCompat, ...referencesOf(referredHere) };
  const ids = new Set(found.filter(({ kind }) => kind === 'api').map(({ id }) => id));
  // If the files hold no API, references to APIs cannot be checked.
  const around = { compat, hasApi: ids.size > 0 ? (id: string) => ids.has(id) : undefined };
  const claimants = new Map<string, Found>();
  for (const each of found) if (each.kind !== 'config') problems.push(...checkDefinition(each, around, claimants));

  problems.sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  report(options, { valid: errors === 0, files, faults: problems }, () => {
    for (const problem of problems) say(describeProblem(problem));
    say(`${count(files, 'file')}, ${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}`);
  });
  if (errors > 0 || (options.strict && problems.length > 0)) throw new Failure('');
}

function referredHere(source: ReferenceSource, name: string): string | undefined {
  return source === 'env' ? process.env[name] : undefined;
}
