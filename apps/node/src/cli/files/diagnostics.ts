// What is wrong in a file, with the line and the path of the field.
import type { Source, Warning } from '@conclave/definitions';

export interface Diagnostic {
  readonly file: string;
  readonly line: number | null;
  /** Such as `proxy.target_list[2]`; empty for the file as a whole. */
  readonly path: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

export function diagnosticAt(
  source: Source,
  path: string,
  message: string,
  severity: Diagnostic['severity'] = 'error',
): Diagnostic {
  return { file: source.file, line: source.lineOf(path), path, severity, message };
}

export function describeDiagnostic({ file, line, path, severity, message }: Diagnostic): string {
  return [line === null ? file : `${file}:${line}`, severity, path, message].filter(Boolean).join(': ');
}

const joined = (at: string, path: string): string => [at, path].filter(Boolean).join('.');

/** Splits an error's detail into one diagnostic for each field. `at` is the definition's path within the file. */
export function diagnosticsIn(source: Source, at: string, code: string, detail: string): Diagnostic[] {
  if (code === 'unsupported_definition') {
    return detail
      .split(', ')
      .map((field) =>
        field.startsWith('the ')
          ? diagnosticAt(source, at, `${field} would not be run`)
          : diagnosticAt(source, joined(at, field), 'is not supported, and the definition is not used without it'),
      );
  }
  return detail.split(/; (?=[\w$-][^;:`]*[\w\]}]: )/).map((part) => {
    const [, path = '', message = part] = /^([\w$-]+(?:[.[].*?)?)(?:: | (?=belongs ))(.*)$/s.exec(part) ?? [];
    return diagnosticAt(source, joined(at, path), message);
  });
}

/** `at` is the definition's path within the file. */
export function warningDiagnostics(source: Source, at: string, warnings: readonly Warning[]): Diagnostic[] {
  return warnings.map(({ path, message }) => diagnosticAt(source, joined(at, path), message, 'warning'));
}
