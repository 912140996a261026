import { randomUUID } from 'node:crypto';
import { messageOf, UNITS, type Unit } from '@conclave/core';
import { type Command, Option } from 'commander';
import { calling, remote } from '../command.ts';
import { EXIT, Failure } from '../failure.ts';
import { describeAmount, parseSignedAmount } from '../metering.ts';
import { report, say } from '../output.ts';
import { expected } from '../values.ts';

interface TopUpOptions {
  readonly unit: Unit;
  readonly amount: string;
  readonly reason?: string;
  readonly idempotencyKey?: string;
}

const EXAMPLES = [
  'tenants top-up acme --unit usd --amount 25 --reason "invoice 1041" --idempotency-key invoice-1041',
  'tenants top-up acme --unit requests --amount -5000',
];

const REMARK = `Credit pays for what no longer fits in the quota or the budgets of a tenant or its plan.
Each run adds, unless it repeats an --idempotency-key within a day.`;

const parseKey = (text: string): string =>
  /^[!-~]{1,200}$/.test(text) ? text : expected('1 to 200 ASCII characters, with no space');

function amountOf({ unit, amount }: TopUpOptions): number {
  try {
    return parseSignedAmount(unit, amount);
  } catch (error) {
    throw new Failure(`--amount: ${messageOf(error)}`);
  }
}

export function addTopUpCommand(tenants: Command): void {
  remote(tenants, 'top-up <id>', 'give a tenant credit in requests, tokens or dollars', EXAMPLES, REMARK)
    .addOption(new Option('--unit <unit>', 'what the credit is in').choices(UNITS).makeOptionMandatory())
    .requiredOption('--amount <amount>', 'how much; a negative amount takes a top-up back')
    .option('--reason <text>', 'for the audit log')
    .option('--idempotency-key <key>', 'makes it safe to run again, such as the number of an invoice', parseKey)
    .action(
      calling<TopUpOptions>(async (client, options, id) => {
        // The key is made here, and not by the client, so that a user can repeat a call whose response was lost.
        const { unit, reason, idempotencyKey = randomUUID() } = options;
        const body = { unit, amount: amountOf(options), reason };
        const made = await client
          .request('POST /tyk/v1/tenants/{tenant}/top-up', {
            path: { tenant: id },
            body,
            idempotencyKey,
            retry: 'always',
          })
          .catch((error: unknown) => {
            if (!(error instanceof Failure) || error.exitCode !== EXIT.unreachable) throw error;
            const advice = `Run it again with --idempotency-key ${idempotencyKey}, and it is made only once`;
            throw new Failure(`${error.message}\n  ${advice}`, error.exitCode);
          });
        const left = made.credit === null ? '' : ` Its credit is ${describeAmount(unit, made.credit)}.`;
        report(options, made, () =>
          say(`The tenant ${id} has the top-up of ${describeAmount(unit, made.amount)}.${left}`),
        );
      }),
    );
}
