import type { DebugResult } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { milliseconds, words } from '../lib/format.ts';
import { Card } from '../ui/layout.tsx';
import { Badge, type Tone } from '../ui/marks.tsx';
import { Notice } from '../ui/states.tsx';
import { pluginStageName } from './debug-plugins.tsx';

const STAGE_NAMES: Readonly<Record<string, string>> = {
  drop_forged_identity: 'Forged headers',
  addresses: 'Client address',
  cors: 'CORS',
  lists: 'Allow and block lists',
  auth: 'Authentication',
  access: 'Access rights',
  forward_auth: 'Forward auth',
  forward_auth_headers: 'Headers from forward auth',
  limits: 'Rate limits and quotas',
  identity: "Caller's identity",
  request_body: 'Edits to the request body',
  forward: 'Upstream',
};

const stageName = (stage: string): string => STAGE_NAMES[stage] ?? pluginStageName(stage) ?? words(stage);

interface Summary {
  readonly tone: Tone;
  /** For the badge of the last step. */
  readonly word: string;
  readonly headline: string;
  readonly detail?: string | null;
}

/** Green is only for a whole response with a status below 400. */
function summaryOf({
  status,
  code,
  rule,
  steps,
  upstream,
  source,
  result,
  body_end,
  duration_ms,
}: DebugResult): Summary {
  const stage = stageName(steps.findLast(({ outcome }) => outcome !== 'not_reached')?.stage ?? '');
  const who = { upstream: `The upstream ${upstream}`, cache: 'The cache', gateway: `The gateway (${stage})` }[source];
  const after = milliseconds(duration_ms);
  if (body_end === 'cut_off')
    return { tone: 'bad', word: 'Cut off', headline: `${who} sent ${status}, and its body was cut off.`, detail: rule };
  if (body_end === 'time_limit')
    return {
      tone: 'warn',
      word: 'Unfinished',
      headline: `${who} sent ${status}, but its body had not ended after ${after}.`,
    };
  if (code === 'trial_timed_out') {
    const headline = `No response came from ${upstream ?? `the gateway (${stage})`} in ${after}.`;
    return { tone: 'bad', word: 'No response', headline, detail: 'The debug request stopped waiting' };
  }
  if (result === 'rejected')
    return { tone: 'bad', word: 'Rejected', headline: `Rejected by the gateway at: ${stage}.`, detail: rule };
  if (result === 'failed') {
    const headline = `Failed at: ${stage}. The gateway made this response${upstream ? `, not ${upstream}` : ''}.`;
    return { tone: 'bad', word: 'Failed', headline, detail: rule };
  }
  const isPart = body_end === 'size_limit';
  const tone = status >= 500 ? 'bad' : status >= 400 ? 'warn' : isPart ? 'plain' : 'good';
  const detail = isPart ? 'Only the first 64 KiB of the body were read.' : undefined;
  return { tone, word: 'Responded', headline: `${who} responded with ${status}.`, detail };
}

export function DebugOutcome({ result, id }: { result: DebugResult; id: string }): VNode {
  const { status, code, steps, api } = result;
  const { tone, word, headline, detail } = summaryOf(result);
  // That status is the debug request's own. No client would get it.
  const hasResponse = code !== 'trial_timed_out';
  const aside = (
    <span class="row">
      <small>{milliseconds(result.duration_ms)}</small>
      <Badge tone={tone}>{hasResponse ? status : word}</Badge>
    </span>
  );
  const badges = {
    passed: <Badge tone="good">Passed</Badge>,
    not_reached: <Badge>Not reached</Badge>,
    refused: <Badge tone={tone}>{word}</Badge>,
    answered: <Badge tone={tone}>{word}</Badge>,
  };
  return (
    <Card title="Response" aside={aside} padded>
      <Notice tone={tone}>
        <span>
          <strong>{headline}</strong> {detail}{' '}
          {code && (
            <>
              (<code>{code}</code>)
            </>
          )}
        </span>
      </Notice>
      {api && api !== id && <Notice tone="warn">These are the stages of another API: {api}</Notice>}
      <ol class="steps" aria-label="Stages">
        {steps.map(({ stage, outcome }, index) => (
          <li key={index}>
            {stageName(stage)} {badges[outcome]}
          </li>
        ))}
      </ol>
      {hasResponse && <pre>{`${result.headers.map((line) => line.join(': ')).join('\n')}\n\n${result.body}`}</pre>}
    </Card>
  );
}
