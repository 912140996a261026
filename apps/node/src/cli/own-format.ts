import type { Client } from './client.ts';
import { Failure } from './failure.ts';

/** The first release has neither our own format nor its routes. */
export async function takesOwnFormat(client: Client): Promise<boolean> {
  try {
    await client.call('GET /tyk/v1/apis', { query: { limit: 1 } });
    return true;
  } catch (error) {
    if (error instanceof Failure && error.code === 'admin_route_not_found') return false;
    throw error;
  }
}
