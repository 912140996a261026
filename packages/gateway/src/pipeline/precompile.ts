import type { Steps } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { Pipeline } from './pipeline.ts';

type Compile = (api: Api) => Pipeline;

/**
 * Compiles, one in each step, the versions and routes that cannot wait for their first request: an API may have
 * thousands. Gives a `compile` that hands those out.
 */
export function* precompile(api: Api, compile: Compile): Steps<Compile> {
  if (!api.versions && !api.routes?.length) return compile;
  const ready = new Map<Api, Pipeline>();
  for (const version of api.versions?.byName.values() ?? [api]) {
    const routes = (version.routes ?? []).map((route) => route.api);
    for (const each of [version, ...routes.filter(({ upstreamId }) => upstreamId !== version.upstreamId)]) {
      ready.set(each, compile(each));
      yield;
    }
  }
  return (each) => {
    const pipeline = ready.get(each) ?? compile(each);
    ready.delete(each);
    return pipeline;
  };
}
