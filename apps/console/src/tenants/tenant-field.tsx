import type { Page, Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery } from '../lib/api.ts';
import { useLoad, useSettled } from '../lib/load.ts';
import { Field, type FieldProps } from '../ui/form.tsx';

/** Suggests tenants as their id is typed, since there may be too many for a list. */
export function TenantField({ onInput, ...rest }: Omit<FieldProps, 'label' | 'name'>): VNode {
  const [typed, setTyped] = useState('');
  const { data } = useLoad<Page<Tenant>>(withQuery('/tyk/v1/tenants', { id: useSettled(typed), limit: 20 }));
  function follow(text: string): void {
    setTyped(text.trim());
    onInput?.(text.trim());
  }
  return <Field {...rest} label="Tenant" name="tenant" suggestions={data?.items ?? []} onInput={follow} />;
}
