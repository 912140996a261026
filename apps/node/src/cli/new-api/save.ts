// Sends a new API to the route that takes its format.
import type { JsonObject } from '@conclave/core';
import { type Client, route } from '../client.ts';
import { Failure } from '../failure.ts';
import { isViewOfOwn, takesOwnFormat } from '../own-format.ts';
import type { Draft } from './draft.ts';

/** The present API with this id. */
export type Holder = 'none' | 'own' | 'tyk';

export async function holderOf(client: Client, id: string): Promise<Holder> {
  try {
    return isViewOfOwn(await client.request('GET /tyk/apis/{id}', { path: { id } })) ? 'own' : 'tyk';
  } catch (error) {
    if (error instanceof Failure && error.code === 'api_not_found') return 'none';
    throw error;
  }
}

/** Returns the fields that Tyk's routes give, which scripts read, and the id and the format. */
export async function save(client: Client, draft: Draft, holder: Holder, mayReplace = false): Promise<JsonObject> {
  const { id, format, document } = draft;
  // A node of an earlier release lacks the route, and may close the connection before it has read a large body.
  if (format === 'conclave' && !(await takesOwnFormat(client))) {
    const cause = `${client.url} runs an earlier release, which cannot read Conclave's own format`;
    throw new Failure(cause, undefined, 'format_not_supported');
  }
  const ofTyk = `POST /tyk/apis${format === 'tyk-oas' ? '/oas' : ''}`;
  const ofAnyFormat = mayReplace ? route`PUT /tyk/v1/apis/${id}` : 'POST /tyk/v1/apis';
  const line = format === 'conclave' || holder === 'own' ? ofAnyFormat : ofTyk;
  const response = await client.call(line, { body: document, repeatable: true });
  return { key: id, status: 'ok', ...response, action: 'added', id, format };
}
