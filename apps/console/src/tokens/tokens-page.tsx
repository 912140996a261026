import type { Token } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { actorWordsOf, UNNAMED_TOKEN } from '../audit/wording.ts';
import { at } from '../lib/api.ts';
import { withId, words } from '../lib/format.ts';
import { useList } from '../lib/list.ts';
import { useSession } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { Filters, SearchField } from '../ui/filters.tsx';
import { Card } from '../ui/layout.tsx';
import { ListPage } from '../ui/list-page.tsx';
import { Badge, Status, When } from '../ui/marks.tsx';
import { PagedTable } from '../ui/paged-table.tsx';
import { EmptyList } from '../ui/states.tsx';
import { withNote } from '../ui/table.tsx';
import { type Ending, EndToken } from './end-token.tsx';
import { NewToken, TOKENS_PATH } from './new-token.tsx';

export function TokensPage(): VNode {
  const { actor, tenant: bound } = useSession();
  const list = useList<Token>(TOKENS_PATH);
  const [ending, setEnding] = useState<Ending>();
  const empty = (
    <EmptyList icon="tokens" noun="token" search={list.search.text}>
      Give each person and job a token in place of the secret, so that the audit log names them.
    </EmptyList>
  );
  const nameOf = ({ id, name }: Token): VNode => (
    <>
      <strong>{name}</strong> {actor === `token:${id}` && <Badge tone="accent">You</Badge>}
      <small class="mono">{id}</small>
    </>
  );
  const makerOf = ({ created_by, created_by_name }: Token): string =>
    created_by_name ?? (bound && created_by.startsWith('token:') ? UNNAMED_TOKEN : actorWordsOf(created_by));
  const actionsOf = (token: Token): VNode => (
    <div class="row">
      <a href={at`#/audit?search=${token.id}`}>Audit entries</a>
      {(token.status === 'active' ? (['Revoke', 'Delete'] as const) : (['Delete'] as const)).map((verb) => (
        <Button key={verb} onClick={() => setEnding({ verb, token })}>
          {verb}
        </Button>
      ))}
    </div>
  );
  return (
    <ListPage
      title="Tokens"
      note="They sign in to the console, and call the admin API."
      noun="token"
      NewDialog={NewToken}
    >
      <Filters>
        <SearchField search={list.search} placeholder="A token, its name or id, or its tenant" />
      </Filters>
      <Card>
        <PagedTable
          label="Tokens"
          list={list}
          empty={empty}
          columns={{
            Name: nameOf,
            Role: ({ role, tenant, tenant_name }) =>
              withNote(words(role), tenant ? withId(tenant_name, tenant) : 'Whole cluster'),
            Status: ({ status }) => <Status of={status} />,
            Created: (token) => withNote(<When time={token.created_at} />, makerOf(token)),
            Expires: ({ expires_at }) => <When time={expires_at} />,
            Actions: actionsOf,
          }}
        />
      </Card>
      {ending && <EndToken {...ending} onClose={() => setEnding(undefined)} />}
    </ListPage>
  );
}
