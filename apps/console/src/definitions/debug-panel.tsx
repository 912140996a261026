import type { DebugResult } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call } from '../lib/api.ts';
import { milliseconds, words } from '../lib/format.ts';
import { useLoad } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Field, type Fields, Form } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { Badge, Status } from '../ui/marks.tsx';
import { Await, Empty, Notice } from '../ui/states.tsx';
import type { PanelProps } from './definition-page.tsx';
import { classicEntranceOf, type Entrance, ownEntranceOf, withCredential } from './entrance.ts';
import { type ClassicApi, isOwn } from './kinds.ts';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'].map((name) => [name, name] as const);

const STAGE_NAMES: Readonly<Record<string, string>> = {
  drop_forged_identity: 'Forged headers',
  addresses: 'Client address',
  cors: 'CORS',
  lists: 'Allow and block lists',
  auth: 'Authentication',
  access: 'Access rights',
  limits: 'Rate limits and quotas',
  identity: "Caller's identity",
  forward: 'Upstream',
};

const stageName = (stage: string): string => STAGE_NAMES[stage] ?? words(stage);

function headersIn(text = ''): Record<string, string> {
  const lines = text.split('\n').filter((line) => line.trim());
  return Object.fromEntries(
    lines.map((line) => {
      const [, name, value = ''] = /^\s*([^:\s]+)\s*:(.*)$/s.exec(line) ?? [];
      if (!name) throw new Error('Write each header as Name: value, on a line of its own');
      return [name, value.trim()];
    }),
  );
}

export function DebugPanel({ kind, id, document }: PanelProps): VNode {
  const isTyk = !isOwn(kind, document);
  // The node gives an OAS definition in the classic form too.
  const classic = useLoad<ClassicApi>(isTyk ? at`/tyk/apis/${id}` : undefined);
  if (!useRole('admin')) return <Notice tone="plain">A trial reaches the upstream, so it needs the role admin.</Notice>;
  if (isTyk) return <Await on={classic}>{(api) => <Trial id={id} entrance={classicEntranceOf(api)} />}</Await>;
  if (document.internal) return <Notice tone="plain">This API is internal. Try an API that leads to it.</Notice>;
  return <Trial id={id} entrance={ownEntranceOf(document)} />;
}

function Trial({ id, entrance }: { id: string; entrance: Entrance }): VNode {
  const { places } = entrance;
  const [result, setResult] = useState<DebugResult>();

  async function send(fields: Fields): Promise<void> {
    const place = places[fields.number('place') ?? 0];
    const { path, headers: credential } = withCredential(fields.text('path') ?? '', place, fields.text('key'));
    const headers = { ...credential, ...headersIn(fields.text('headers')) };
    const [method, host] = ['method', 'host'].map((name) => fields.text(name));
    setResult(undefined);
    setResult(
      await call<DebugResult>('POST', '/tyk/v1/trial', { method, path, host, headers, body: fields.exact('body') }),
    );
  }

  return (
    <div class="halves">
      <Card title="Request" padded>
        <Form action="Send" onSubmit={send}>
          <div class="columns lopsided">
            <Field label="Method" name="method" options={METHODS} />
            <Field label="Path" name="path" required initial={entrance.path} />
          </div>
          {entrance.host && <Field label="Host" name="host" initial={entrance.host} />}
          {places.length > 0 && <Field label="API key" name="key" />}
          {places.length > 1 && (
            <Field
              label="Sent in"
              name="place"
              options={places.map((place, index) => [
                String(index),
                `The ${place.in === 'query' ? 'parameter' : place.in} ${place.name}`,
              ])}
            />
          )}
          <Field label="Headers" name="headers" type="lines" placeholder="Name: value" />
          <Field label="Body" name="body" type="lines" />
          <small>
            This is a real request, from your address. It is charged to the limits, and sent upstream if it passes. It
            is left out of Traffic.
          </small>
        </Form>
      </Card>
      <div aria-live="polite">
        {result ? (
          <Outcome result={result} id={id} />
        ) : (
          <Card>
            <Empty icon="traffic" title="Send a request to see its way through the gateway" />
          </Card>
        )}
      </div>
    </div>
  );
}

function Outcome({ result, id }: { result: DebugResult; id: string }): VNode {
  const { status, code, rule, steps, upstream, api } = result;
  const last = stageName(steps.findLast(({ outcome }) => outcome !== 'not_reached')?.stage ?? '');
  const aside = (
    <span class="row">
      <small>{milliseconds(result.duration_ms)}</small>
      <Badge tone={status < 400 ? 'good' : 'bad'}>{status}</Badge>
    </span>
  );
  return (
    <Card title="Answer" aside={aside} padded>
      <Notice tone={code ? 'bad' : 'good'}>
        {code ? (
          <span>
            <strong>Stopped at: {last}.</strong> {rule} (<code>{code}</code>)
          </span>
        ) : (
          `Answered by ${upstream ?? `the gateway, at: ${last}`}`
        )}
      </Notice>
      {api && api !== id && <Notice tone="warn">These are the stages of another API: {api}</Notice>}
      <ol class="steps" aria-label="Stages">
        {steps.map(({ stage, outcome }) => (
          <li key={stage}>
            {stageName(stage)} <Status of={outcome} />
          </li>
        ))}
      </ol>
      <pre>{`${result.headers.map((line) => line.join(': ')).join('\n')}\n\n${result.body}`}</pre>
      {result.truncated && <small>The answer went on; this is its start.</small>}
    </Card>
  );
}
