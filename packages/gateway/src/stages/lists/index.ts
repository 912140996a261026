import type { Api, ListEntry } from '@conclave/definitions';
import type { Call, Stage } from '../../call.ts';
import { covers, firstRule } from '../../endpoints.ts';
import { allForms, type PathForm } from '../../path-forms.ts';
import { sendReply } from '../../reply.ts';

/** The allow, block and ignore lists, internal endpoints, and the mock replies that need no key. */
export function lists({ rules }: Api): Stage | undefined {
  const { entries, closed, internal } = rules.lists;
  if (entries.length + internal.length === 0 && !closed) return undefined;

  function verdictOn({ method, loop }: Call, reading: PathForm): ListEntry['verdict'] {
    const paths = { sent: reading, decoded: reading };
    const isInternal = firstRule(internal, paths, (endpoint) => covers(endpoint, method, reading)) !== undefined;
    if (isInternal && !loop) return 'block';
    const listed = firstRule(entries, paths, (entry) => covers(entry, method, reading));
    return listed?.verdict ?? (closed && !isInternal ? 'block' : 'allow');
  }

  return (call) => {
    const verdicts = allForms(call.paths).map((reading) => verdictOn(call, reading));
    if (verdicts.includes('block')) return call.refuse('endpoint_forbidden');
    const reply = verdicts.find((verdict) => typeof verdict === 'object');
    if (reply) return sendReply(call, reply);
    if (verdicts.every((verdict) => verdict === 'ignore')) call.exempt = true;
    return true;
  };
}
