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

/** What follows the `=` of a list's first member of this name, without quotes. */
export function argumentOf(lines: readonly string[], name: string, member: string): string | undefined {
  const members = valuesIn(lines, name).flatMap((value) => value.split(',').map((each) => each.split('=')));
  const found = members.find(([key = '']) => key.trim().toLowerCase() === member);
  return found && (found[1] ?? '').trim().replace(/^"(.*)"$/s, '$1');
}
