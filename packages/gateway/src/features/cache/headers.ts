/** Every value of one header as bytes, since decoding could make two values alike. `name` is in lower case. */
export function rawValuesIn(rawHeaders: readonly string[], name: string): string[] {
  return rawHeaders.filter((_text, at) => at % 2 === 1 && rawHeaders[at - 1]?.toLowerCase() === name);
}

/** The members of a header that is a list, in lower case and without their arguments. */
export function membersIn(rawHeaders: readonly string[], name: string): string[] {
  return rawValuesIn(rawHeaders, name).flatMap((value) =>
    value.split(',').map((member) => member.replace(/=.*/s, '').trim().toLowerCase()),
  );
}

/** The directives of `Cache-Control`, in lower case. Some upstreams part them with a semicolon or a space. */
export function directivesIn(rawHeaders: readonly string[]): (readonly [name: string, argument: string])[] {
  const words = rawValuesIn(rawHeaders, 'cache-control')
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
