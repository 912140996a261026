// Building blocks of the config's schema.
import { z } from 'zod';

/** A group of settings that may be left out as a whole. */
export function group<Shape extends z.ZodRawShape>(shape: Shape): z.ZodPrefault<z.ZodObject<Shape>> {
  return z.object(shape).prefault({} as never);
}

export function flag(description: string): z.ZodDefault<z.ZodBoolean> {
  return z.boolean().default(false).describe(description);
}

export function text(description: string): z.ZodDefault<z.ZodString> {
  return z.string().default('').describe(description);
}

export function amount(
  byDefault: number,
  description: string,
  least = 1,
  most = 2_000_000_000,
): z.ZodDefault<z.ZodInt> {
  return z.int().min(least).max(most).default(byDefault).describe(description);
}

export const KIB = 1024;
export const MIB = 1024 * KIB;
export const DAY = 86_400;

export const portNumber = z.int().min(0).max(65_535);

/** Node's timers overflow beyond about 24 days. */
export const seconds = z.number().min(0).max(2_000_000);

export interface HostAndPort {
  readonly host: string;
  readonly port: number | undefined;
}

/** Reads `host`, `host:port`, `[::1]:port` or a bare IPv6 address. */
export function parseHostAndPort(address: string): HostAndPort | undefined {
  const match = /^(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$|^([0-9a-f.]*:[0-9a-f.]*:[0-9a-f:.]*)$/i.exec(address);
  const port = match?.[3] === undefined ? undefined : Number(match[3]);
  if (!match || port === 0 || (port ?? 0) > 65_535) return undefined;
  return { host: match[1] ?? match[2] ?? match[4] ?? '', port };
}

/** A Host header as names are compared: in lower case, with no port and no final dot. */
export function hostnameOf(host: string): string {
  return host.toLowerCase().replace(/\.?(:\d+)?$/, '');
}

export const hostAndPort = z
  .string()
  .refine((address) => address === '' || parseHostAndPort(address), 'expected host or host:port');

/** Tyk settings that are unsupported and unsafe to ignore, each with the feature that it turns on. */
export type UnsupportedSettings = Readonly<Record<string, string>>;
