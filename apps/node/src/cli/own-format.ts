import { objectAt } from '@conclave/core';
import type { Client } from './client.ts';
import { Failure } from './failure.ts';

/** Tyk's routes give a summary in the classic format in place of an API in ours. */
export const isViewOfOwn = (api: object): boolean => 'read_only_view_of' in objectAt(api, 'x-conclave');

/** The first release has neither our own format nor its routes. */
export async function takesOwnFormat(client: Client): Promise<boolean> {
  try {
    await client.request('GET /tyk/v1/apis', { query: { limit: 1 } });
    return true;
  } catch (error) {
    if (error instanceof Failure && error.code === 'admin_route_not_found') return false;
    throw error;
  }
}
