import type { Reply } from './attempt.ts';
import { type ClusterEvent, type EventOptions, followEvents } from './events.ts';
import type { ArgumentsOf, ItemOf, JsonRoute, PagedRoute, ResponseOf, Route } from './operations.ts';
import type { ClientOptions, UncheckedOptions } from './options.ts';
import { pagesOf } from './paging.ts';
import { type Stream, Transport } from './transport.ts';

/** The admin API of a cluster. A call throws a `ClientError` unless it succeeds. */
export class Client {
  /** The same calls with no types. */
  readonly unchecked: Transport;

  constructor(options: ClientOptions) {
    this.unchecked = new Transport(options);
  }

  /** Gives the response's JSON. */
  async request<Line extends JsonRoute>(line: Line, ...options: ArgumentsOf<Line>): Promise<ResponseOf<Line>> {
    return (await this.send(line, ...options)).data;
  }

  /** As `request`, with the response's status and headers, such as its `ETag`. */
  send<Line extends JsonRoute>(line: Line, ...[options]: ArgumentsOf<Line>): Promise<Reply<ResponseOf<Line>>> {
    return this.unchecked.send(line, options as UncheckedOptions);
  }

  /** Gives the body as a stream, as for a backup. Read it to its end, or cancel it. */
  open<Line extends Route>(line: Line, ...[options]: ArgumentsOf<Line>): Promise<Reply<Stream>> {
    return this.unchecked.open(line, options as UncheckedOptions);
  }

  /** Each page of a list. `query.limit` is the size of a page, 100 by default. */
  pages<Line extends PagedRoute>(line: Line, ...[options]: ArgumentsOf<Line>): AsyncGenerator<ResponseOf<Line>, void> {
    return pagesOf(this.unchecked, line, options as UncheckedOptions) as AsyncGenerator<ResponseOf<Line>, void>;
  }

  /** Each item of each page of a list. */
  async *list<Line extends PagedRoute>(
    line: Line,
    ...[options]: ArgumentsOf<Line>
  ): AsyncGenerator<ItemOf<Line>, void> {
    for await (const { items } of pagesOf(this.unchecked, line, options as UncheckedOptions))
      yield* items as ItemOf<Line>[];
  }

  /** Each event once and in order, until the loop is left. It throws if it cannot begin, or if a node rejects it. */
  events(options?: EventOptions): AsyncGenerator<ClusterEvent, void> {
    return followEvents(this.unchecked, options);
  }
}
