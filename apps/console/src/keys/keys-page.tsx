import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { HashRoute } from '../lib/hash-route.ts';
import { useRole, useSession } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { FilterChips, FilterPicker } from '../ui/filters.tsx';
import { Heading } from '../ui/layout.tsx';
import { closeKey, KeyList } from './key-list.tsx';
import { KEYS_PATH, OperatorNewKey } from './operator-new-key.tsx';
import { TykKeyDialog } from './tyk-key.tsx';

export function KeysPage({ query }: HashRoute): VNode {
  const bound = useSession().tenant;
  const mayManage = useRole('key_manager');
  const [isAdding, setIsAdding] = useState(false);
  return (
    <>
      <Heading title="Keys" note="A change counts on every node at the next request. To find a key of Tyk's, paste it.">
        {mayManage && (
          <Button kind="primary" onClick={() => setIsAdding(true)}>
            New key
          </Button>
        )}
      </Heading>
      <KeyList
        base={KEYS_PATH}
        reach={bound ? 'tenant' : 'cluster'}
        mayManage={mayManage}
        chips={<FilterChips parameters={{ api: 'api', plan: 'plan' }} />}
        otherwise={<TykKeyDialog search={query.key ?? ''} onClose={closeKey} />}
      >
        {!bound && <FilterPicker label="Tenant" name="tenant" kind="tenant" />}
        <FilterPicker label="Owner" name="owner" kind="owner" tenant={bound ?? query.tenant} />
      </KeyList>
      {isAdding && <OperatorNewKey usual={query.tenant} onClose={() => setIsAdding(false)} />}
    </>
  );
}
