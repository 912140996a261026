// No message here quotes a host, since a wrong value is often a URL with a password.
import { isIPv6 } from 'node:net';
import { ConclaveError } from '@conclave/core';
import { isRedis, type StorageSettings, URL_PARTS } from './storage.ts';

/** Wider than DNS allows, as resolvers also take underscores and names that are not ASCII. */
const NAME = /^[^\s:/@?#,;=[\]\\]*$/;

export function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*:.*)\]$/, '$1');
}

/** Empty stands for `localhost`. */
export function isHost(host: string): boolean {
  return NAME.test(host) || isIPv6(withoutBrackets(host));
}

/** Throws if no host is valid, and returns warnings if only some are. `at` is the path of the settings' group. */
export function checkHosts(at: string, storage: StorageSettings): string[] {
  if (!isRedis(storage)) return [];
  const names = Object.keys(storage.hosts);
  const listed = names.length + storage.addrs.filter(Boolean).length;
  // A list takes the place of `host`.
  if (listed === 0 && !isHost(storage.host)) {
    const advice = `the port goes in ${at}.port, and ${URL_PARTS}`;
    throw new ConclaveError('invalid_config', `${at}.host: expected only a host name or an IP address; ${advice}`);
  }
  const problems = names.flatMap((name, index) =>
    isHost(name) ? [] : `${at}.hosts: name ${index + 1} is not a host name or an IP address`,
  );
  const advice = `the port is the name's value, and ${URL_PARTS}`;
  if (listed > 0 && problems.length === listed) throw new ConclaveError('invalid_config', `${problems[0]}; ${advice}`);
  return problems.map((problem) => `${problem}, and is ignored; ${advice}`);
}
