// TLS settings as both `tyk.conf` and definitions write them.
import type { SecureVersion } from 'node:tls';
import { type ByHost, ciphersOf } from '@conclave/definitions';
import { z } from 'zod';

const VERSIONS: Readonly<Record<number, SecureVersion>> = {
  769: 'TLSv1',
  770: 'TLSv1.1',
  771: 'TLSv1.2',
  772: 'TLSv1.3',
};

const MAX_LISTED = 1000;

/** Tyk gives a version by its number on the wire. */
export const tlsVersionField = z
  .number()
  .refine((number) => number === 0 || number in VERSIONS, 'expected 771 for TLS 1.2 or 772 for TLS 1.3')
  .default(0);

export function tlsVersionOf(number: number): SecureVersion | undefined {
  return VERSIONS[number];
}

export const ciphersField = z
  .array(z.string())
  .max(MAX_LISTED)
  .refine((names) => names.length === 0 || ciphersOf(names), 'names no cipher that is supported')
  .default([]);

export const certificatesField = z.array(z.string()).max(MAX_LISTED).default([]);

export const byHostField = z.record(z.string(), z.string()).default({});

const NO_HOSTS: ByHost = {};

/** Tyk separates several certificates for one host with commas. */
export function byHostOf(written: Readonly<Record<string, string>>): ByHost {
  if (Object.keys(written).length === 0) return NO_HOSTS;
  const listOf = (text: string): string[] => text.split(',').flatMap((reference) => reference.trim() || []);
  return Object.fromEntries(Object.entries(written).map(([host, text]) => [host.toLowerCase(), listOf(text)]));
}
