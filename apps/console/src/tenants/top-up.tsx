import type { Spend, Tenant } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isUncertain, request } from '../lib/api.ts';
import { amount } from '../lib/format.ts';
import { reloadAll } from '../lib/load.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Field, type Options } from '../ui/field.tsx';
import type { Fields } from '../ui/form.tsx';
import { showToast } from '../ui/states.tsx';

const UNITS: Options = [
  ['usd', 'Dollars'],
  ['tokens', 'Tokens'],
  ['requests', 'Requests'],
];

const IN_DOUBT = 'The top-up may or may not have been made. Press “Top up” again to be sure: it is made only once';

/** `randomUUID` is missing from a page that is not served over TLS. */
const randomKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

export function TopUpDialog({ tenant, onClose }: { tenant: Tenant; onClose(): void }): VNode {
  // One key for as long as the dialog is open, so that a second press after a lost response adds nothing.
  const [idempotencyKey] = useState(randomKey);
  const [isInDoubt, setIsInDoubt] = useState(false);

  async function topUp(fields: Fields): Promise<void> {
    const unit = fields.exact('unit') as Spend['unit'];
    const body = { unit, amount: fields.number('amount') ?? 0, reason: fields.text('reason') };
    const made = await request('POST /tyk/v1/tenants/{tenant}/top-up', {
      path: { tenant: tenant.id },
      body,
      idempotencyKey,
    })
      .catch((error: unknown) => {
        if (!isUncertain(error)) throw error;
        setIsInDoubt(true);
        throw new Error(IN_DOUBT);
      })
      .finally(reloadAll);
    const left = made.credit === null ? '' : `. The credit is ${amount(unit, made.credit)}`;
    showToast(`Topped up by ${amount(unit, made.amount)}${left}`, made);
    onClose();
  }

  return (
    <FormDialog title={`Top up ${tenant.name}`} action="Top up" onSubmit={topUp} onClose={onClose}>
      <p>
        Credit pays for what no longer fits in the quota or the budgets of the tenant or its plan. It does not expire,
        and never extends a key's own limits.
      </p>
      {/* The key counts only for the same entries, so a repeat must not differ. `disabled` would empty them. */}
      <div class="stack" inert={isInDoubt}>
        <div class="columns">
          <Field label="Amount" name="amount" type="decimal" required hint="A negative amount takes a top-up back." />
          <Field label="Unit" name="unit" options={UNITS} />
        </div>
        <Field label="Reason" name="reason" hint="For the audit log." />
      </div>
    </FormDialog>
  );
}
