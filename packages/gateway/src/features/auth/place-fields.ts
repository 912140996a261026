import type { CredentialSource } from '@conclave/definitions';
import { z } from 'zod';
import { headerNameField } from '../../pipeline/index.ts';

const nameField = z.string().min(1).max(256);

/** Where a request carries a credential. */
export const placeFields = {
  header: headerNameField.optional().describe('`Authorization` where no place is given'),
  query: nameField.optional().describe('A parameter, which wins over the header'),
  cookie: nameField.optional().describe('A cookie, which wins over both'),
};

export function placesOf({ header, query, cookie }: Partial<CredentialSource>): CredentialSource {
  return { header: header?.toLowerCase() ?? (query || cookie ? undefined : 'authorization'), query, cookie };
}
