import type { RouteInput } from '@conclave/admin';
import { inSlices } from '@conclave/core';
import { describeWarning } from '@conclave/definitions';
import { sessionSchema } from '../keys/session.ts';
import type { ReviewContext } from '../review/common.ts';
import { sessionReviewOf } from '../review/session.ts';

const review = sessionReviewOf(sessionSchema);

/** Warnings of the fields that have no effect, in a key or an organisation's record. */
export async function sessionWarnings(input: RouteInput<unknown, unknown>, context: ReviewContext): Promise<string[]> {
  return [...input.bodyWarnings, ...(await inSlices(review(input.document, context)))].map(describeWarning);
}
