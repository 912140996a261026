import type { Api } from '@conclave/definitions';
import type { Stage } from '../call.ts';

export interface Label {
  readonly name: string;
  readonly api: Api;
}

/** Written when a route is compiled and read by a trial, so that no request pays for being traceable. */
const labels = new WeakMap<Stage, Label>();

export function labelled(stage: Stage, name: string, api: Api): Stage {
  labels.set(stage, { name, api });
  return stage;
}

export const labelOf = (stage: Stage): Label | undefined => labels.get(stage);
