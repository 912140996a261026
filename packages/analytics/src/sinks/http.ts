import { type HttpTarget, StatusError, sendRequest } from '@conclave/core';
import type { RequestRecord } from '../records/record.ts';
import type { Delivery, Sink, SinkName } from './sink.ts';

const TOO_LARGE = 413;
/** A bad record can cause these statuses. Any other 4xx points to the URL or credentials, and drops nothing. */
const BAD_CONTENT: readonly number[] = [400, 422];
/** This many writes must fail with `BAD_CONTENT` before records are dropped. */
const TRIES_BEFORE_DROPPING = 3;
/** A sink that rejects this many posts in a row rejects everything, and further splitting would only add load. */
const MAX_REJECTIONS_IN_ROW = 256;

/** Posts records as a JSON array. A rejected post is halved until only the bad records are left. */
export function httpSink({ id, name, ...target }: SinkName & HttpTarget): Sink {
  let failedWrites = 0;

  async function write(records: readonly RequestRecord[], { signal, dropped }: Delivery): Promise<void> {
    let tooLong = Infinity;
    let rejectionsInRow = 0;
    let hadBadContent = false;

    /** Undefined if the records were accepted. */
    async function rejectionOf(some: readonly RequestRecord[]): Promise<StatusError | undefined> {
      try {
        await sendRequest({ ...target, json: some, signal });
        rejectionsInRow = 0;
        return undefined;
      } catch (error) {
        if (!(error instanceof StatusError)) throw error;
        if (error.status === TOO_LARGE) tooLong = Math.min(tooLong, JSON.stringify(some).length);
        else if (BAD_CONTENT.includes(error.status) && ++failedWrites > TRIES_BEFORE_DROPPING) hadBadContent = true;
        else throw error;
        rejectionsInRow++;
        return error;
      }
    }

    async function deliver(some: readonly RequestRecord[]): Promise<void> {
      const isKnownTooLong = tooLong < Infinity && some.length > 1 && JSON.stringify(some).length >= tooLong;
      if (!isKnownTooLong || rejectionsInRow >= MAX_REJECTIONS_IN_ROW) {
        const rejection = await rejectionOf(some);
        if (!rejection) return;
        if (some.length <= 1 || rejectionsInRow >= MAX_REJECTIONS_IN_ROW)
          return dropped(some.length, rejection.message);
      }
      const half = Math.ceil(some.length / 2);
      await deliver(some.slice(0, half));
      await deliver(some.slice(half));
    }

    await deliver(records);
    if (!hadBadContent) failedWrites = 0;
  }

  return { id, name, write };
}
