import type { Api } from '@conclave/definitions';
import type { Stage } from '../call.ts';
import { type AccessNeeds, access } from './access/index.ts';
import { type ForwardNeeds, forward } from './forward/index.ts';
import { type LimitsNeeds, limits } from './limits/index.ts';
import { stripCredentials } from './strip-credentials/index.ts';
import { type TokenAuthNeeds, tokenAuth } from './token-auth/index.ts';

/** Each factory declares, and sees, only its own part of this. */
export type StageNeeds = TokenAuthNeeds & AccessNeeds & LimitsNeeds & ForwardNeeds;

/** Called once for each definition. It gives nothing where the definition does not use the stage. */
type StageFactory = (api: Api, needs: StageNeeds) => Stage | undefined;

/**
 * The order in which a request meets the stages. Those from authentication to `limits` run again when a key turns out
 * to have changed, so they must leave the request as it is. The last one always answers.
 */
const STAGES: readonly StageFactory[] = [tokenAuth, access, limits, stripCredentials, forward];

export function stagesFor(api: Api, needs: StageNeeds): Stage[] {
  return STAGES.flatMap((factory) => factory(api, needs) ?? []);
}
