import type { AnswerHead } from '@conclave/core';
import type { CacheTerms, Caching } from '@conclave/definitions';
import { membersIn } from './lines.ts';

const KEEP_HEADER = 'x-tyk-cache-action-set';
/** Each answers its own request only. */
const NEVER_KEPT = [101, 206, 304];

/** In milliseconds; 0 for an answer that is not to be kept. */
export function lifetimeOf(
  head: AnswerHead,
  { ttlMs, statuses }: CacheTerms,
  { ttlHeader, indiscriminate }: Caching,
): number {
  if (isPrivate(head) || isUnrepeatable(head)) return 0;
  const isAskedFor = ttlHeader !== undefined && head.header(KEEP_HEADER);
  const isFailure = head.status >= 500 || head.status === 429;
  const hasStatus = statuses.length > 0 ? statuses.includes(head.status) : indiscriminate || !isFailure;
  const mayBeStored = indiscriminate || !membersIn(head.headerLines(), 'cache-control').includes('no-store');
  if (!isAskedFor && !(hasStatus && mayBeStored)) return 0;
  const seconds = (ttlHeader && head.header(ttlHeader)) ?? '';
  return /^-?\d+$/.test(seconds) ? Number(seconds) * 1000 : ttlMs;
}

/** Even one key, or one address, may stand for many people. */
function isPrivate(head: AnswerHead): boolean {
  const lines = head.headerLines();
  return (
    head.header('set-cookie') !== undefined ||
    membersIn(lines, 'cache-control').includes('private') ||
    membersIn(lines, 'vary').includes('*')
  );
}

function isUnrepeatable(head: AnswerHead): boolean {
  const isStream = /^(?:text\/event-stream|application\/grpc)/i.test(head.header('content-type') ?? '');
  return isStream || NEVER_KEPT.includes(head.status) || head.header('trailer') !== undefined;
}
