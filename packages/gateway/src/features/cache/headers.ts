import { rawValuesIn } from '../../http/text.ts';

/** The headers whose names, in lower case, pass the test. */
export function headersWhere(rawHeaders: readonly string[], test: (name: string) => boolean): string[] {
  return rawHeaders.flatMap((name, at) =>
    at % 2 === 0 && test(name.toLowerCase()) ? [name, rawHeaders[at + 1] as string] : [],
  );
}

/** In lower case, and each once. */
export function namesIn(rawHeaders: readonly string[]): Set<string> {
  return new Set(rawHeaders.filter((_text, at) => at % 2 === 0).map((name) => name.toLowerCase()));
}

/** The members of a header that is a list, in lower case and without their arguments. */
export function membersIn(rawHeaders: readonly string[], name: string): string[] {
  return rawValuesIn(rawHeaders, name).flatMap((value) =>
    value.split(',').map((member) => member.replace(/=.*/s, '').trim().toLowerCase()),
  );
}

/** Some upstreams part directives with a semicolon or a space. */
const DIRECTIVE = /([^\s,;="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,;]*)))?/g;

/** By name, in lower case: the argument as seconds, 0 if it is not a number, and undefined if there is none. */
export type Directives = ReadonlyMap<string, number | undefined>;

/** Of a directive that is given twice, the lower value counts. https://www.rfc-editor.org/rfc/rfc9111#section-4.2.1 */
export function directivesIn(rawHeaders: readonly string[]): Directives {
  const directives = new Map<string, number | undefined>();
  for (const value of rawValuesIn(rawHeaders, 'cache-control')) {
    for (const [, name = '', quoted, bare] of value.toLowerCase().matchAll(DIRECTIVE)) {
      const argument = quoted ?? bare;
      const seconds = argument === undefined ? undefined : (secondsIn(argument) ?? 0);
      directives.set(name, directives.has(name) ? Math.min(directives.get(name) ?? 0, seconds ?? 0) : seconds);
    }
  }
  return directives;
}

/** https://www.rfc-editor.org/rfc/rfc9111#section-1.2.2 */
export function secondsIn(text: string): number | undefined {
  return /^\d+$/.test(text) ? Math.min(Number(text), 2 ** 31) : undefined;
}

/** Unix milliseconds, or NaN. `Date.parse` alone would take "0" for a date, and read asctime's form as local time. */
export function dateIn(text: string | undefined): number {
  if (!text || !/^[a-z]{3,9},? .* \d\d:\d\d:\d\d /i.test(text)) return Number.NaN;
  return Date.parse(/:\d\d \d{4}$/.test(text) ? `${text} GMT` : text);
}
