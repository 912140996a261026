import type { Api } from '@conclave/definitions';
import type { Stage } from '../call.ts';
import { labelled } from '../trial/labels.ts';
import { type AccessNeeds, access } from './access/index.ts';
import { addresses } from './addresses/index.ts';
import { type AuthNeeds, auth } from './auth/index.ts';
import { bodySchema } from './body-schema/index.ts';
import { type CacheNeeds, cache } from './cache/index.ts';
import { type ClientCertificateNeeds, clientCertificate } from './client-certificate/index.ts';
import { context } from './context/index.ts';
import { cors } from './cors/index.ts';
import type { EventNeeds } from './events/index.ts';
import { expiry } from './expiry/index.ts';
import { type ForwardNeeds, forward } from './forward/index.ts';
import { answerHeaders, requestHeaders } from './headers/index.ts';
import { dropForgedIdentity, type IdentityNeeds, identity } from './identity/index.ts';
import { type KeyLimitsNeeds, keyLimits } from './key-limits/index.ts';
import { type LimitsNeeds, limits } from './limits/index.ts';
import { lists } from './lists/index.ts';
import { type LoopNeeds, loop, loopToTarget } from './loop/index.ts';
import { type MessageSignatureNeeds, messageSignature } from './message-signature/index.ts';
import { method } from './method/index.ts';
import { mock, type OperationNeeds, validation } from './operations/index.ts';
import { type OrganisationNeeds, organisation } from './organisation/index.ts';
import { type RewriteDeps, rewrite } from './rewrite/index.ts';
import { sizeLimit } from './size-limit/index.ts';
import { stripCredentials } from './strip-credentials/index.ts';
import { tracking } from './tracking/index.ts';

/** Each factory declares, and sees, only its own part of this. */
export type StageNeeds = CacheNeeds &
  OperationNeeds &
  ClientCertificateNeeds &
  EventNeeds &
  OrganisationNeeds &
  AuthNeeds &
  AccessNeeds &
  MessageSignatureNeeds &
  IdentityNeeds &
  KeyLimitsNeeds &
  LimitsNeeds &
  RewriteDeps &
  LoopNeeds &
  ForwardNeeds;

/** Called once for each version of a definition. It gives nothing where the definition does not use the stage. */
type StageFactory = (api: Api, needs: StageNeeds) => Stage | undefined;

/**
 * The order in which a request meets the stages. Those from `organisation` to `limits` run again when a key turns out
 * to have changed, so they must leave the request as it is. The last one always answers.
 */
const STAGES: Readonly<Record<string, StageFactory>> = {
  dropForgedIdentity,
  tracking,
  addresses,
  clientCertificate,
  cors,
  expiry,
  lists,
  sizeLimit,
  context,
  organisation,
  auth,
  messageSignature,
  access,
  keyLimits,
  limits,
  identity,
  stripCredentials,
  bodySchema,
  validation,
  requestHeaders,
  rewrite,
  method,
  answerHeaders,
  mock,
  loop,
  cache,
  forward: (api, needs) => loopToTarget(api, needs, forward(api, needs)),
};

const NAMED = Object.entries(STAGES).map(([name, factory]) => ({
  name: name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
  factory,
}));

export function stagesFor(api: Api, needs: StageNeeds): Stage[] {
  const stages: Stage[] = [];
  for (const { name, factory } of NAMED) {
    const stage = factory(api, needs);
    if (stage) stages.push(labelled(stage, name, api));
  }
  // A copy has no spare room.
  return stages.slice();
}
