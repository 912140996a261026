/** What follows a semicolon starts a new field only if it starts with a path. Otherwise it is advice, which may hold a colon. */
const NEXT_FIELD = /; (?=[\w$-]+(?:[.[][^;:`]*)?: |[^;:`]+: is unknown)/;

/** Splits the detail of an `invalid_definition` into each field's path and what is wrong with it. */
export function splitDetail(detail: string): { readonly path: string; readonly message: string }[] {
  return detail.split(NEXT_FIELD).map((part) => {
    const [, path = '', message = part] =
      /^([\w$-]+(?:[.[].*?)?)(?:: | (?=belongs ))(.*)$/s.exec(part) ?? /^([^:]+): (is unknown.*)$/s.exec(part) ?? [];
    return { path, message };
  });
}
