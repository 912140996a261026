import type { Cluster, SecretChange } from '@conclave/cluster';
import type { PepperReport } from '@conclave/keys';
import { type Finding, finding } from './route.ts';

const NEXT_STEPS: Readonly<Record<Exclude<SecretChange['step'], 'match'>, string>> = {
  add: 'step 1 of 3: add the new secret behind the old one, as ["old", "new"]',
  promote: 'step 2 of 3: move the new secret to the front, as ["new", "old"]',
  drop: 'step 3 of 3: once every client has the first secret, keep that one alone',
};

export async function checkSecrets(cluster: Cluster, kept: readonly number[]): Promise<Finding[]> {
  const change = (await cluster.secretStatus()).change(kept);
  if (!change) return [finding('secret', 'ok', 'Every node has the same one secret')];
  const nodes = change.nodes.join(', ');
  if (change.step === 'match')
    return [finding('secret', 'fail', `The new secret differs between ${nodes}; give every node the same one`)];
  const message = `The secret is being changed. Next is ${NEXT_STEPS[change.step]}, on ${nodes}, one restart at a time`;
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
