import { parseTarget, type Target } from '@conclave/definitions';

/** `tyk://` names another API. */
export function parseTargetOrLoop(written: string): Target {
  const [, api, path = '/'] = /^(tyk:\/\/[^/?]+)(\/[^?]*)?/.exec(written) ?? [];
  return api ? { origin: api, path, query: '' } : parseTarget(written);
}

export const apiNamedBy = ({ origin }: Target): string | undefined => /^tyk:\/\/(.*)/.exec(origin)?.[1];
