import { ClientError } from './errors.ts';
import type { UncheckedOptions } from './options.ts';
import type { Transport } from './transport.ts';

/** Some lists would otherwise come whole. */
const PAGE_SIZE = 100;

export interface Page {
  readonly items: readonly unknown[];
  readonly next_cursor?: string | null;
}

/** Asks for a page only when the one before has been taken. Any node takes another's cursor. */
export async function* pagesOf(
  transport: Transport,
  line: string,
  options: UncheckedOptions = {},
): AsyncGenerator<Page> {
  const query: { limit?: number; cursor?: string; search?: string } = options.query ?? {};
  let { cursor } = query;
  do {
    const paging = { ...query, limit: query.limit ?? PAGE_SIZE, cursor };
    const { data: page, url } = await transport.send<Page>(line, { ...options, query: paging });
    // An earlier release would ignore the search, and list everything.
    if ((options.search || query.search)?.trim() && !('search' in page))
      throw new ClientError('invalid_request', `${url} runs an earlier release, which cannot search`);
    yield page;
    cursor = page.next_cursor ?? undefined;
  } while (cursor !== undefined);
}
