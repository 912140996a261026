import { fitsAsName } from '../names.ts';
import type { Commit, CommitResult, Write } from '../port.ts';
import { appendToLog, deleteLog, trimLog } from './logs.ts';
import { joined, type Tables } from './tables.ts';

/** Runs inside a write transaction. */
export function applyCommit(tables: Tables, { checks = [], writes }: Commit, now: number): CommitResult {
  const failed = checks.find(({ key, value }) => (fitsAsName(key) ? tables.get(key, now)?.[0] : undefined) !== value);
  if (failed) return { ok: false, failed };
  for (const write of writes) applyWrite(tables, write, now);
  return { ok: true, unreplicated: false };
}

function applyWrite(tables: Tables, write: Write, now: number): void {
  switch (write.op) {
    case 'set':
      tables.set(write.key, write.value, write.ttlMs ? now + write.ttlMs : 0);
      break;
    case 'delete':
      tables.cells.removeSync(Buffer.from(write.key));
      deleteLog(tables, write.key);
      break;
    case 'add': {
      const [value, expiresAt] = tables.get(write.key, now) ?? ['0', 0];
      const total = (Number(value) || 0) + write.amount;
      tables.set(write.key, String(total), expiresAt || (write.ttlMs ? now + write.ttlMs : 0));
      break;
    }
    case 'index':
      tables.members.putSync(joined(write.key, write.member), Buffer.alloc(0));
      break;
    case 'unindex':
      tables.members.removeSync(joined(write.key, write.member));
      break;
    case 'append':
      appendToLog(tables, write.key, write.value, write.keep);
      break;
    case 'trim':
      trimLog(tables, write.key, write.through);
      break;
  }
}
