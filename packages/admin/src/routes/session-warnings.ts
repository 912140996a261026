import { inSlices } from '@conclave/core';
import { describeWarning, type ReviewContext, sessionReviewOf } from '@conclave/definitions';
import { sessionSchema } from '@conclave/keys';
import type { RouteInput } from '../route.ts';

const review = sessionReviewOf(sessionSchema);

/** What the key or the organisation's record in a request asks for in vain. */
export async function sessionWarnings(call: RouteInput<unknown, unknown>, around: ReviewContext): Promise<string[]> {
  return [...call.bodyWarnings, ...(await inSlices(review(call.document, around)))].map(describeWarning);
}
