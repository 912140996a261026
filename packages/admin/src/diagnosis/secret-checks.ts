import { type Cluster, type SecretChange, secretChangeOf } from '@conclave/cluster';
import type { PepperReport } from '@conclave/keys';
import { type Finding, finding } from './route.ts';

const NEXT_STEPS: Readonly<Record<SecretChange['step'], string>> = {
  add: 'step 1 of 3: add the new secret behind the old one, as [old, new]',
  promote: 'step 2 of 3: move the new secret to the front, as [new, old]',
  drop: 'step 3 of 3: once every client has the new secret, drop the old one',
};

export async function checkSecrets({ membership }: Cluster): Promise<Finding[]> {
  const [{ first_secrets = [] }, statuses] = await membership.memberStatuses();
  const live = statuses.flatMap(({ member, leaseMs }) => (leaseMs === undefined ? [] : member));
  const change = secretChangeOf(first_secrets, live);
  if (!change) return [finding('secret', 'ok', 'Every node has the same one secret')];
  const message = `The secret is being changed. Next is ${NEXT_STEPS[change.step]}, on ${change.nodes.join(', ')}, one restart at a time`;
  return [finding('secret', 'warn', message)];
}

export function checkPeppers(report: PepperReport, isFormer: (id: string) => boolean): Finding[] {
  const missing = report.filter(({ state }) => state === 'missing').map(({ id }) => id);
  if (missing.length > 0)
    return [finding('peppers', 'fail', `Stored keys need ${missing.join(', ')}; put it in \`peppers\``)];
  const former = report.filter(({ id, state, uses }) => state === 'reads' && uses > 0 && isFormer(id));
  return [
    finding('peppers', 'ok', 'This node has every pepper in use'),
    ...former.map(({ id, uses }) =>
      finding(
        'peppers',
        'ok',
        `${uses} stored key(s) or certificate(s) use ${id}, the pepper of a former secret, which the cluster keeps`,
      ),
    ),
  ];
}
