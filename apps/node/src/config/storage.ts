import { z } from 'zod';
import { flag, parseHostAndPort, portNumber, seconds, text } from './fields.ts';

const tlsVersion = z.enum(['', '1.0', '1.1', '1.2', '1.3']).default('');

export const URL_PARTS = "a URL's other parts go in username, password, database and use_ssl";

const hostAndPort = z
  .string()
  .refine((address) => address === '' || parseHostAndPort(address), `expected host or host:port; ${URL_PARTS}`);

export const storageFields = {
  type: z.enum(['', 'embedded', 'redis']).default('').describe('`embedded` or `redis`; `redis` where a host is given'),
  path: text('Folder of the embedded store; `store` under `data_path` by default'),
  host: text('Redis host name or address, with no port; `localhost` by default'),
  port: portNumber.default(6379).describe('Redis port'),
  addrs: z.array(hostAndPort).max(100).default([]).describe('`host:port` of the sentinels or of Redis Cluster nodes'),
  hosts: z
    .record(z.string(), z.coerce.number().pipe(portNumber))
    .default({})
    .describe('The same as a map of host to port'),
  master_name: text('Name under which the sentinels know the primary'),
  sentinel_password: text('Password of the sentinels'),
  enable_cluster: flag('Redis is a Redis Cluster'),
  cross_slot_scripts: flag('On Redis Cluster, one script checks the keys of all the slots of a shard').default(true),
  database: z.int().min(0).default(0).describe('Redis database number'),
  username: text('Redis ACL user'),
  password: text('Redis password'),
  timeout: seconds
    .default(0)
    .describe('Seconds that a command may wait for its reply, or a write may wait for the embedded store; 0 means 1.5'),
  use_ssl: flag('Connect with TLS'),
  ssl_insecure_skip_verify: flag("Do not verify Redis's certificate"),
  tls_server_name: text("The name to send as SNI, and to find in Redis's certificate; each server's host by default"),
  ca_file: text('PEM file of the authorities to trust'),
  cert_file: text('PEM file of a client certificate'),
  key_file: text('PEM file of its private key'),
  tls_min_version: tlsVersion.describe('Lowest TLS version, such as `1.2`'),
  tls_max_version: tlsVersion.describe('Highest TLS version'),
};

export type StorageSettings = z.output<z.ZodObject<typeof storageFields>>;

export function isRedis({ type, host, addrs, hosts }: StorageSettings): boolean {
  return type === '' ? host !== '' || addrs.length > 0 || Object.keys(hosts).length > 0 : type === 'redis';
}
