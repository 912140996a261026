// `<prefix>_<env>_<id>_<secret><checksum>`. The checksum is the CRC-32 of all that comes before it.
import { crc32 } from 'node:zlib';
import type { Environment } from '@conclave/definitions';
import { BASE58, lengthFor, randomBase58, toBase58 } from '../base58.ts';

export const ID_LENGTH = 8;
const CHECKSUM_LENGTH = 6;

const ID = new RegExp(`^${BASE58}{${ID_LENGTH}}$`);
const KEY = new RegExp(`^[a-z][a-z0-9]{0,15}_(?:live|test)_(${BASE58}{${ID_LENGTH}})_${BASE58}{28,50}$`);

const LABEL = new RegExp(`^[a-z][a-z0-9]{0,15}_(?:live|test)_(${BASE58}{${ID_LENGTH}})(?:$|[_….])`);

export interface KeyLabel {
  readonly prefix: string;
  readonly environment: Environment;
  readonly id: string;
}

export const newId = (): string => randomBase58(ID_LENGTH);

export const isId = (text: string): boolean => ID.test(text);

/** The public start of a key. */
export const labelOf = ({ prefix, environment, id }: KeyLabel): string => `${prefix}_${environment}_${id}`;

export function withChecksum(text: string): string {
  return text + toBase58(crc32(text), CHECKSUM_LENGTH);
}

export function newKeyText(label: KeyLabel, secretBits: number): string {
  return withChecksum(`${labelOf(label)}_${randomBase58(lengthFor(secretBits))}`);
}

/** Undefined unless `text` has the form of a key and its checksum is right. */
export function idIn(text: string): string | undefined {
  const id = KEY.exec(text)?.[1];
  return id && withChecksum(text.slice(0, -CHECKSUM_LENGTH)) === text ? id : undefined;
}

/** The id in a whole key, in its display or in its label, whatever follows that. */
export const idInLabel = (text: string): string | undefined => LABEL.exec(text)?.[1];

/** What comes before the first underscore. */
export function prefixIn(text: string): string | undefined {
  return /^([a-z][a-z0-9]{0,15})_/.exec(text)?.[1];
}
