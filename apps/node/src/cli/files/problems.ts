// What is wrong in a file, with the line and the path of the field.
import { type Source, splitDetail, type Warning } from '@conclave/definitions';

export interface Problem {
  readonly file: string;
  readonly line: number | null;
  /** Such as `proxy.target_list[2]`; empty for the file as a whole. */
  readonly path: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

export function problemAt(
  source: Source,
  path: string,
  message: string,
  severity: Problem['severity'] = 'error',
): Problem {
  return { file: source.file, line: source.lineOf(path), path, severity, message };
}

export function describeProblem({ file, line, path, severity, message }: Problem): string {
  return [line === null ? file : `${file}:${line}`, severity, path, message].filter(Boolean).join(': ');
}

const joined = (at: string, path: string): string => [at, path].filter(Boolean).join('.');

/** Splits an error's detail into one problem for each field. `at` is the definition's path within the file. */
export function problemsIn(source: Source, at: string, code: string, detail: string): Problem[] {
  if (code === 'unsupported_definition') {
    return detail
      .split(', ')
      .map((field) =>
        field.startsWith('the ')
          ? problemAt(source, at, `${field} would not be run`)
          : problemAt(source, joined(at, field), 'is not supported, and the definition is not used without it'),
      );
  }
  return splitDetail(detail).map(({ path, message }) => problemAt(source, joined(at, path), message));
}

/** `at` is the definition's path within the file. */
export function warningProblems(source: Source, at: string, warnings: readonly Warning[]): Problem[] {
  return warnings.map(({ path, message }) => problemAt(source, joined(at, path), message, 'warning'));
}

/** For a file that has no fields, such as a plugin. */
export function problemOfFile(file: string, message: string, severity: Problem['severity'] = 'error'): Problem {
  return { file, line: null, path: '', severity, message };
}
