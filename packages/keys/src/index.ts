export type { Access, EndpointAccess, Grant } from './grant/grant.ts';
export type { PolicyLookup } from './grant/terms.ts';
export { Keyring, type Lookup } from './keyring.ts';
export { HASH_FUNCTIONS, type HashFunction } from './tyk/hashes.ts';
export { type KeyChange, TykKeys } from './tyk/lifecycle.ts';
export type { KeyFilter } from './tyk/listing.ts';
export { type KeyReference, TykRecords } from './tyk/records.ts';
export { sessionSchema } from './tyk/session.ts';
export type { TykKeySettings } from './tyk/settings.ts';
