import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** Whether a process holds the TCP socket on a local port. On loopback nothing else tells whose a connection is. */
export function ownsPort(pid, port) {
  const suffix = `:${port.toString(16).toUpperCase().padStart(4, '0')}`;
  const rows = readFileSync('/proc/net/tcp', 'utf8')
    .split('\n')
    .map((row) => row.trim().split(/\s+/));
  const sockets = rows.filter(([, local]) => local?.endsWith(suffix)).map((row) => `socket:[${row[9]}]`);
  return readdirSync(`/proc/${pid}/fd`).some((descriptor) =>
    sockets.includes(targetOf(`/proc/${pid}/fd/${descriptor}`)),
  );
}

function targetOf(link) {
  try {
    return readlinkSync(link);
  } catch {
    return undefined;
  }
}
