import type { ErrorEntries } from './entry.ts';

/** Why an admin request about a key is rejected. */
export const keyErrors = {
  key_not_found: { status: 404, message: 'Key not found' },
  key_to_update_not_found: { status: 404, message: 'Key not found' },
  key_to_delete_not_found: { status: 404, message: 'Key not found' },
  invalid_key: { status: 400, message: 'The key is not valid' },
  unsupported_key: { status: 400, message: 'The key asks for something that is not enforced' },
  key_without_access: { status: 400, message: 'A key needs access rights, or a policy that gives some' },
  key_policies_unusable: { status: 400, message: "The key's policies cannot be applied" },
  key_hash_taken: { status: 409, message: 'Another key may have the same hash' },
  key_contended: { status: 409, message: 'The key keeps being changed by other requests' },
  key_hashing_off: { status: 400, message: 'Key requested by hash but key hashing is not enabled' },
  key_listing_off: { status: 404, message: 'Hashed key listing is disabled in config (enable_hashed_keys_listing)' },
  too_many_keys: { status: 400, message: 'There are too many keys to list at once' },
} as const satisfies ErrorEntries;
