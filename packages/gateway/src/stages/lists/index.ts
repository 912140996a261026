import type { Api, ListEntry } from '@conclave/definitions';
import type { Call, Stage } from '../../call.ts';
import { covers, firstRule } from '../../endpoints.ts';
import { type Reading, withSlashesMerged } from '../../readings.ts';
import { sendReply } from '../../reply.ts';

/** The allow, block and ignore lists, internal endpoints, and the mock replies that need no key. */
export function lists({ rules }: Api): Stage | undefined {
  const { entries, closed, internal } = rules.lists;
  if (entries.length + internal.length === 0 && !closed) return undefined;

  function verdictOn({ method, loop }: Call, reading: Reading): ListEntry['verdict'] {
    const paths = { sent: reading, decoded: reading };
    const isInternal = firstRule(internal, paths, (endpoint) => covers(endpoint, method, reading)) !== undefined;
    if (isInternal && !loop) return 'block';
    const listed = firstRule(entries, paths, (entry) => covers(entry, method, reading));
    return listed?.verdict ?? (closed && !isInternal ? 'block' : 'allow');
  }

  return (call) => {
    const { sent, decoded } = call.paths;
    const verdict = verdictOn(call, sent);
    const other = decoded === sent ? verdict : verdictOn(call, decoded);
    const merged = decoded !== sent && sent.whole.includes('//') ? verdictOn(call, withSlashesMerged(sent)) : verdict;
    if (verdict === 'block' || other === 'block' || merged === 'block') return call.refuse('endpoint_forbidden');
    if (typeof verdict === 'object') return sendReply(call, verdict);
    if (typeof other === 'object') return sendReply(call, other);
    if (verdict === 'ignore' && other === 'ignore' && merged === 'ignore') call.exempt = true;
    return true;
  };
}
