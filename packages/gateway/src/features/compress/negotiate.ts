import type { Encoding } from './config.ts';

/** No client needs more, and the work must not grow with a header of 128 KiB. */
const MAX_CODINGS = 32;

/**
 * The encoding that the client weighs highest, the earliest of `offered` among equals; undefined to send the body as it
 * is. https://www.rfc-editor.org/rfc/rfc9110#section-12.5.3
 */
export function chooseEncoding(acceptEncoding: string, offered: readonly Encoding[]): Encoding | undefined {
  const weights = new Map<string, number>();
  for (const member of acceptEncoding.toLowerCase().split(',', MAX_CODINGS)) {
    const [name = '', parameter = 'q=1'] = member.split(';', 2).map((part) => part.trim());
    const weight = /^q=(?:0(?:\.\d*)?|1(?:\.0*)?)$/.test(parameter) ? Number(parameter.slice(2)) : 0;
    weights.set(name === 'x-gzip' ? 'gzip' : name, weight);
  }
  const weightOf = (name: string): number => weights.get(name) ?? weights.get('*') ?? 0;
  const best = Math.max(...offered.map(weightOf));
  return best > 0 && best >= weightOf('identity') ? offered.find((name) => weightOf(name) === best) : undefined;
}

export function typeMatcher(patterns: readonly string[]): (type: string) => boolean {
  const known = new Set(patterns);
  return (type) =>
    known.has(type) ||
    known.has(`${type.slice(0, type.indexOf('/'))}/*`) ||
    known.has(`*${type.slice(type.lastIndexOf('+'))}`);
}
