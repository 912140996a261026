/** Splits the detail of an `invalid_definition` into each field's path and what is wrong with it. */
export function splitDetail(detail: string): { readonly path: string; readonly message: string }[] {
  return detail.split(/; (?=[\w$-][^;:`]*[\w\]}]: )(?!did you mean|for an open|to let|write |the )/).map((part) => {
    const [, path = '', message = part] = /^([\w$-]+(?:[.[].*?)?)(?:: | (?=belongs ))(.*)$/s.exec(part) ?? [];
    return { path, message };
  });
}
