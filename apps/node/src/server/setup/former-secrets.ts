// Where the secrets serve as the peppers, the next restart may come with the first of them alone.
import { isPepperKept, keepFormerPeppers } from '@conclave/definitions';
import { reportPeppers } from '@conclave/keys';
import type { NodeParts } from './parts.ts';

const listedPeppersOf = ({ config, vault }: NodeParts): readonly string[] =>
  config.settings.peppers.length > 0 ? [] : vault.configured;

/**
 * Keeps the peppers of the secrets that the first has replaced. Once no node writes under it, it also keeps any other
 * that is in use, as after a change that is undone, or the import of an older backup.
 */
export async function keepFormerSecrets(parts: NodeParts): Promise<void> {
  const { control, traffic, vault } = parts;
  const listed = listedPeppersOf(parts);
  if (listed.length <= 1) return;
  const { replaced, isFirstEverywhere } = await control.cluster.secretStatus();
  await control.definitions.catchUp();
  const report = isFirstEverywhere ? await reportPeppers(traffic.keys.context, control.definitions.catalogue) : [];
  const isInUse = (id: string): boolean => report.some((each) => each.id === id && each.uses > 0);
  const ids = listed.filter((id, at) => at > 0 && (replaced.includes(at) || isInUse(id)));
  await keepFormerPeppers(control.definitions, vault, ids);
}

/** The places in `secret` of those whose peppers are kept. */
export function keptSecretsOf(parts: NodeParts): number[] {
  const { catalogue } = parts.control.definitions;
  return listedPeppersOf(parts).flatMap((id, at) => (at > 0 && isPepperKept(catalogue, parts.vault, id) ? at : []));
}
