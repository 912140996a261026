import type { Owner } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at, call } from '../lib/api.ts';
import { fromNow, NOTHING } from '../lib/format.ts';
import { usePages } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { Check, Field, type Fields } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { Secret } from '../ui/secret.tsx';
import { Await, Empty, showToast } from '../ui/states.tsx';
import { byId, Table } from '../ui/table.tsx';

interface Link {
  readonly link: string;
  readonly link_expires_at: string;
}

export function Owners({ path }: { path: string }): VNode {
  const owners = usePages<Owner>(path);
  const [isAdding, setIsAdding] = useState(false);
  const [link, setLink] = useState<Link>();
  const mayManage = useRole('key_manager');

  async function add(fields: Fields): Promise<void> {
    const [id, name] = [fields.text('id'), fields.text('name')];
    const permissions = fields.list('permissions', /[\s,]+/);
    await call('POST', path, { id, name, permissions, manages_tenant: fields.isOn('manages') });
    owners.reload();
    setIsAdding(false);
  }

  const invite = ({ id }: Owner): Promise<void> =>
    call<Link>('POST', path + at`/${id}/sign-in-link`).then(setLink, ({ message }: Error) =>
      showToast('No link was made', { warnings: [message] }),
    );

  return (
    <Card
      title="People and groups"
      aside={mayManage && <Button onClick={() => setIsAdding(true)}>Add a person</Button>}
    >
      <Await on={owners}>
        {({ items }) => (
          <Table
            label="People and groups"
            rows={items}
            paging={owners.paging}
            idOf={byId}
            empty={
              <Empty icon="tenants" title="Nobody yet">
                A person can sign in and manage keys of their own.
              </Empty>
            }
            columns={{
              Name: ({ id, name }) => (
                <>
                  <strong>{name ?? id}</strong>
                  {name && <small>{id}</small>}
                </>
              ),
              Kind: ({ type, manages_tenant }) => (type === 'group' ? 'Group' : manages_tenant ? 'Manager' : 'Person'),
              Permissions: ({ permissions }) => permissions.join(', ') || NOTHING,
              'Self-service':
                mayManage &&
                ((owner) => owner.type === 'user' && <Button onClick={() => invite(owner)}>Sign-in link</Button>),
            }}
          />
        )}
      </Await>
      {isAdding && (
        <FormDialog title="Add a person" action="Add" onSubmit={add} onClose={() => setIsAdding(false)}>
          <div class="columns">
            <Field label="Id" name="id" required placeholder="ada@example.com" />
            <Field label="Name" name="name" />
          </div>
          <Field
            label="Permissions"
            name="permissions"
            hint="The scopes that their keys may have, with spaces between."
          />
          <Check label="Sees and manages every key of the tenant" name="manages" />
        </FormDialog>
      )}
      {link && (
        <Dialog title="Send them this link" onClose={() => setLink(undefined)}>
          <p>It works once, and expires {fromNow(link.link_expires_at)}.</p>
          <Secret label="Link" text={link.link} />
        </Dialog>
      )}
    </Card>
  );
}
