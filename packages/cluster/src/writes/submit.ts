import { setTimeout as sleep } from 'node:timers/promises';
import { ConclaveError, hasCode, inSlices, jsonByteLength } from '@conclave/core';
import type { Store } from '@conclave/store';
import type { Membership } from '../membership/membership.ts';
import type { PeerClient } from './peer-client.ts';
import type { WriteOutcome, WriteRequest } from './request.ts';
import type { WriteQueue } from './write-queue.ts';

export interface SubmitDeps {
  readonly store: Store;
  readonly membership: Membership;
  readonly writeQueue: WriteQueue;
  readonly peerClient: PeerClient;
  /** The lifetime of a lease. */
  readonly ttlMs: number;
}

type Submission = Omit<WriteRequest, 'expires_at'>;

const RETRY_MS = 50;
const SLACK_MS = 3000;
/** Time to validate and store a megabyte, with room for a busy master. */
const MS_PER_MEGABYTE = 3000;

/**
 * Sends a write to the master, and again to the next master if the term changes. The deadline allows for one failover,
 * one recovery of the definitions, and the size of the write.
 */
export async function submit(deps: SubmitDeps, submission: Submission): Promise<WriteOutcome> {
  const { membership, ttlMs } = deps;
  if (membership.error || !membership.self) await membership.refresh();
  if (membership.error) throw membership.error;
  const megabytes = (await inSlices(jsonByteLength(submission.body))) / 1e6;
  const deadline = performance.now() + ttlMs * 2 + SLACK_MS + megabytes * MS_PER_MEGABYTE;
  let isOutcomeUnknown = false;
  for (;;) {
    try {
      return await attempt(deps, submission, deadline - performance.now());
    } catch (error) {
      if (!hasCode(error, 'not_master', 'master_unavailable', 'store_unavailable', 'definitions_recovering'))
        throw error;
      isOutcomeUnknown ||=
        error.code === 'store_unavailable' ||
        (error.code === 'master_unavailable' && !/ECONNREFUSED/.test(error.message));
      if (performance.now() + RETRY_MS * 2 > deadline) throw isOutcomeUnknown ? withUnknownOutcome(error) : error;
      await sleep(RETRY_MS);
      if (error.code === 'not_master') await membership.refresh();
    }
  }
}

async function attempt(
  { store, membership, writeQueue, peerClient }: SubmitDeps,
  submission: Submission,
  leftMs: number,
): Promise<WriteOutcome> {
  const request = { ...submission, expires_at: Math.ceil(store.now() + leftMs + SLACK_MS) };
  const { term, members } = membership.memberList;
  const [master] = members;
  if (!master) throw new ConclaveError('not_master', 'no node is master yet');
  if (master === membership.self) return writeQueue.write(request);

  const call = new AbortController();
  const timer = setTimeout(() => call.abort(new Error('no response in time')), leftMs);
  const onChange = (): void => {
    if (membership.memberList.term !== term) call.abort(new Error('the node is no longer master'));
  };
  membership.on('change', onChange);
  try {
    return await peerClient.forward(master, request, call.signal);
  } finally {
    clearTimeout(timer);
    membership.off('change', onChange);
  }
}

function withUnknownOutcome({ code, detail }: ConclaveError): ConclaveError {
  return new ConclaveError(code, [detail, 'the write may or may not have been made'].filter(Boolean).join('; '));
}
