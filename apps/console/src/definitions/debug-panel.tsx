import type { Calling, DebugResult } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { request } from '../lib/api.ts';
import { useGet } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Field, type Options } from '../ui/field.tsx';
import { type Fields, Form } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { Await, Empty, Notice } from '../ui/states.tsx';
import { DebugOutcome } from './debug-outcome.tsx';
import { PluginCalls } from './debug-plugins.tsx';
import type { PanelProps } from './definition-page.tsx';
import {
  basicOf,
  CREDENTIAL_NAMES,
  type Credential,
  type Draft,
  describeAlternative,
  describePlace,
  headersIn,
  pathOf,
  withValue,
  withVersion,
} from './entrance.ts';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'].map((name) => [name, name] as const);
const WAITS: Options = [
  ['20', '20 seconds'],
  ['5', '5 seconds'],
  ['1', '1 second'],
];

const numbered = (labels: readonly string[]): Options => labels.map((label, index) => [String(index), label]);

export function DebugPanel({ id }: PanelProps): VNode {
  const isAdmin = useRole('admin');
  const calling = useGet('GET /tyk/v1/apis/{id}/calling', isAdmin && { path: { id } });
  if (!isAdmin) return <Notice tone="plain">A debug request reaches the upstream, so it needs the role admin.</Notice>;
  return (
    <Await on={calling}>
      {(data) =>
        data.internal ? (
          <Notice tone="plain">This API is internal. Try an API that leads to it.</Notice>
        ) : (
          <DebugForm id={id} calling={data} />
        )
      }
    </Await>
  );
}

function CredentialFields({ type, places, isAlone }: Credential & { isAlone: boolean }): VNode {
  if (type === 'plugin')
    return (
      <Notice tone="plain">
        A plugin identifies the caller, and only its code knows where it looks. Put what it needs into the headers, the
        path or the body.
      </Notice>
    );
  const name = CREDENTIAL_NAMES[type];
  const hint =
    places.length === 1
      ? places.map((place) => `Sent in ${describePlace(place).replace('The', 'the')}`).join()
      : undefined;
  return (
    <>
      {type === 'basic' && <Field label="User" name="user" />}
      <Field label={type === 'basic' ? 'Password' : name} name={type} hint={hint} />
      {places.length > 1 && (
        <Field
          key={JSON.stringify(places)}
          label={isAlone ? 'Sent in' : `${name} sent in`}
          name={`${type}-place`}
          options={numbered(places.map(describePlace))}
        />
      )}
    </>
  );
}

function withCredential(draft: Draft, { type, places }: Credential, fields: Fields): Draft {
  const user = fields.text('user');
  const value = type === 'basic' ? user && basicOf(user, fields.exact(type)) : fields.text(type);
  return withValue(draft, places[fields.number(`${type}-place`) ?? 0], value);
}

function DebugForm({ id, calling }: { id: string; calling: Calling }): VNode {
  const [chosen, choose] = useState({ version: 0, auth: 0 });
  const [result, setResult] = useState<DebugResult>();
  const { name: version, auth = [], client_certificate } = calling.versions[chosen.version] ?? {};
  const credentials = auth[chosen.auth]?.credentials ?? [];
  const startPath = pathOf(calling, version);

  async function send(fields: Fields): Promise<void> {
    setResult(undefined);
    const written = { path: fields.text('path') ?? '', headers: headersIn(fields.text('headers')) };
    const draft = credentials.reduce(
      (sum, each) => withCredential(sum, each, fields),
      withVersion(written, calling, version),
    );
    const [method, host] = ['method', 'host'].map((name) => fields.text(name));
    const trial = { ...draft, method, host, body: fields.exact('body'), timeout_seconds: fields.number('wait') };
    setResult(await request('POST /tyk/v1/trial', { body: trial }));
  }

  return (
    <div class="halves">
      <Card title="Request" padded>
        <Form action="Send" onSubmit={send}>
          {calling.versions.length > 1 && (
            <Field
              label="Version"
              name="version"
              options={numbered(calling.versions.map(({ name }) => name ?? ''))}
              onInput={(index) => choose({ version: Number(index), auth: 0 })}
            />
          )}
          <div class="columns lopsided">
            <Field label="Method" name="method" options={METHODS} />
            <Field key={startPath} label="Path" name="path" required initial={startPath} />
          </div>
          {calling.host && <Field label="Host" name="host" initial={calling.host.replace(/^\*\./, 'any.')} />}
          {client_certificate && (
            <Notice tone="warn">This API asks for a client certificate, and a debug request has none.</Notice>
          )}
          {auth.length > 1 && (
            <Field
              key={`auth ${chosen.version}`}
              label="Credential"
              name="auth"
              options={numbered(auth.map(describeAlternative))}
              onInput={(index) => choose({ ...chosen, auth: Number(index) })}
            />
          )}
          {credentials.map((each) => (
            <CredentialFields key={each.type} {...each} isAlone={credentials.length === 1} />
          ))}
          <Field label="Headers" name="headers" type="lines" placeholder="Name: value" />
          <Field label="Body" name="body" type="lines" />
          <Field label="Wait up to" name="wait" options={WAITS} />
          <small>
            This is a real request, from your address. It is charged to the limits, and sent upstream if it passes. It
            is left out of Traffic.
          </small>
        </Form>
      </Card>
      <div class="stack" aria-live="polite">
        {result ? (
          <>
            <DebugOutcome result={result} id={id} />
            <PluginCalls calls={result.plugins} />
          </>
        ) : (
          <Card>
            <Empty icon="traffic" title="Send a request to see each step that it takes" />
          </Card>
        )}
      </div>
    </div>
  );
}
