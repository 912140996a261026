import type { CompatOptions } from '../compat.ts';
import type { HashFunction } from './hashes.ts';

/** Undefined stands for the legacy token, which is the organisation and the id run together. */
export type TokenFormat = HashFunction | undefined;

export interface TykKeySettings {
  readonly compat: CompatOptions;
  /** A record is stored under the hash of its token, not under the token. */
  readonly hashKeys: boolean;
  /** The format of new tokens. */
  readonly format: TokenFormat;
  /** Earlier formats, under which chosen names are still looked for. */
  readonly fallbackFormats: readonly TokenFormat[];
  /** A chosen name stands for its token. */
  readonly findByName: boolean;
  readonly passwordHash: 'bcrypt' | HashFunction;
  readonly listHashedKeys: boolean;
  /** A key with neither rights nor policies opens every API. */
  readonly allowMasterKeys: boolean;
  readonly minTokenLength: number;
  /** Seconds for which every record is kept after a write, whatever it or its APIs say; 0 is for good. */
  readonly forcedLifetime: number | undefined;
  /** A record is kept until its key expires, if that is later than its lifetime. */
  readonly lifetimeRespectsExpiry: boolean;
}
