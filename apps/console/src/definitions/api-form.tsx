import type { VNode } from 'preact';
import { at } from '../lib/api.ts';
import { goTo } from '../lib/hash-route.ts';
import { useRole } from '../lib/session.ts';
import { TenantField } from '../tenants/tenant-field.tsx';
import { Check, Field, type Fields, Form } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { CreateDialog } from '../ui/list-page.tsx';
import { Notice, showToast } from '../ui/states.tsx';
import type { PanelProps } from './definition-page.tsx';
import { API, type ClassicApi, create, isOas } from './kinds.ts';
import { periodOptions } from './periods.ts';
import { useReview } from './review.tsx';

const BLANK: ClassicApi = { api_id: '', proxy: { strip_listen_path: true } };

/** Applies the form to `before`. An unchanged field stays as it was written. */
function withFields(before: ClassicApi, fields: Fields): ClassicApi {
  const changed = <Value,>(old: Value | undefined, value: Value): Value | undefined => (!old && !value ? old : value);
  const rate = fields.number('rate');
  const hadRate = (before.global_rate_limit?.rate ?? 0) > 0;
  return {
    ...before,
    name: changed(before.name, fields.text('name')),
    org_id: changed(before.org_id, fields.text('tenant')),
    use_keyless: changed(before.use_keyless, fields.isOn('keyless')),
    proxy: {
      ...before.proxy,
      listen_path: fields.text('path'),
      target_url: changed(before.proxy?.target_url, fields.text('target')),
      strip_listen_path: changed(before.proxy?.strip_listen_path, fields.isOn('strip')),
    },
    ...(rate && { global_rate_limit: { ...before.global_rate_limit, rate, per: fields.number('per') } }),
    ...(!rate && hadRate && { global_rate_limit: undefined }),
  };
}

function ApiFields({ api }: { api: ClassicApi }): VNode {
  const { rate = 0, per } = api.global_rate_limit ?? {};
  return (
    <>
      <div class="columns">
        <Field label="Listen path" name="path" required initial={api.proxy?.listen_path} placeholder="/orders/" />
        <TenantField initial={api.org_id} hint="Whose keys may use it. Optional." />
      </div>
      <Field
        label="Upstream URL"
        name="target"
        required={api === BLANK}
        initial={api.proxy?.target_url}
        placeholder="http://orders.internal:3000"
      />
      <div class="columns">
        <Field
          label="Rate limit"
          name="rate"
          type="number"
          initial={rate > 0 ? rate : ''}
          hint="For all callers together. Optional."
        />
        <Field label="Period" name="per" initial={per || 1} options={periodOptions([1, 60, 3600], per)} />
      </div>
      <Check label="Take the listen path off before forwarding" name="strip" initial={api.proxy?.strip_listen_path} />
      <Check label="Open to anyone, without a key" name="keyless" initial={api.use_keyless} />
    </>
  );
}

export function NewApiDialog({ onClose }: { onClose(): void }): VNode {
  async function add(id: string, fields: Fields): Promise<void> {
    if (!id) throw new Error('Give it an id');
    showToast('The API is live', await create(API, withFields({ ...BLANK, api_id: id, name: '' }, fields)));
    goTo(at`#/apis/${id}`);
  }
  return (
    <CreateDialog noun="API" onCreate={add} onClose={onClose}>
      <ApiFields api={BLANK} />
    </CreateDialog>
  );
}

export function ApiSettings(props: PanelProps): VNode {
  const api = props.document as ClassicApi;
  const [review, dialog] = useReview(props);
  const mayWrite = useRole('admin');
  if (isOas(api)) return <Notice tone="plain">This is an OpenAPI definition. Change it under JSON.</Notice>;
  return (
    <Card padded>
      <Form action="Review changes" isReadOnly={!mayWrite} onSubmit={(fields) => review(withFields(api, fields))}>
        <Field label="Name" name="name" initial={api.name} />
        <ApiFields api={api} />
      </Form>
      {dialog}
    </Card>
  );
}
