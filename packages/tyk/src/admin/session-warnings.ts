import type { RouteInput } from '@conclave/admin';
import { inSlices } from '@conclave/core';
import { describeWarning } from '@conclave/definitions';
import { sessionSchema } from '../keys/session.ts';
import type { ReviewContext } from '../review/common.ts';
import { sessionReviewOf } from '../review/session.ts';

const review = sessionReviewOf(sessionSchema);

/** What the key or the organisation's record in a request asks for in vain. */
export async function sessionWarnings(call: RouteInput<unknown, unknown>, around: ReviewContext): Promise<string[]> {
  return [...call.bodyWarnings, ...(await inSlices(review(call.document, around)))].map(describeWarning);
}
