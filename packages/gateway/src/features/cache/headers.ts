/** Every value of one header, in flat lines. `name` is in lower case. */
export function valuesIn(lines: readonly string[], name: string): string[] {
  return lines.filter((_text, at) => at % 2 === 1 && lines[at - 1]?.toLowerCase() === name);
}

/** The members of a header that is a list, in lower case and without their arguments. */
export function membersIn(lines: readonly string[], name: string): string[] {
  return valuesIn(lines, name).flatMap((value) =>
    value.split(',').map((member) => member.replace(/=.*/s, '').trim().toLowerCase()),
  );
}

/** The directives of `Cache-Control`, in lower case. Some upstreams part them with a semicolon or a space. */
export function directivesIn(lines: readonly string[]): (readonly [name: string, argument: string])[] {
  const words = valuesIn(lines, 'cache-control')
    .join()
    .toLowerCase()
    .split('=')
    .map((part) => part.trim());
  return words
    .join('=')
    .split(/[,;\s]/)
    .map((directive) => {
      const [name = '', argument = ''] = directive.split(/=(.*)/s);
      return [name, argument.replace(/^"(.*)"$/s, '$1')];
    });
}
