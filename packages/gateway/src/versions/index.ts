// The last part of routing: the choice of the version whose pipeline serves a request.
import type { Api, VersionSet, Versions } from '@conclave/definitions';
import { isSettledByCors } from '../features/cors/index.ts';
import { featuresOf } from '../features/index.ts';
import type { RequestContext } from '../pipeline/index.ts';
import { reject } from '../pipeline/index.ts';
import type { Pipeline, PipelineStep } from '../pipeline/pipeline.ts';
import type { CompiledRoute, Routes } from '../pipeline/route.ts';
import type { PathForms } from '../router/path-forms.ts';
import { announceChoice, takeVersionName, versionAsked } from './choice.ts';

/** Until a version is chosen, the hooks of the default version see the request end. */
function choosing(api: Api, usual: Pipeline, run: PipelineStep['run']): Pipeline {
  return { ...usual, api, steps: [{ name: 'version', run }] };
}

/** A browser sends no header of the caller's with a preflight, so it cannot name a version. */
function needsNoVersion(api: Api, { exchange }: RequestContext): boolean {
  return isSettledByCors(featuresOf(api).cors, exchange);
}

function chooseVersion(api: Api, versions: Versions, compile: (version: Api) => Pipeline): Pipeline {
  const byName = new Map([...versions.byName].map(([name, version]) => [name, compile(version)]));
  const usual = byName.get(versions.defaultName);
  const [first] = byName.values();
  return choosing(api, usual ?? (first as Pipeline), (ctx) => {
    announceChoice(versions, ctx);
    const asked = versionAsked(versions, ctx);
    let pipeline = asked ? (byName.get(asked) ?? (versions.fallsBack ? usual : undefined)) : usual;
    if (!pipeline && needsNoVersion(api, ctx)) pipeline = usual ?? first;
    if (!pipeline) return reject(asked || versions.defaultName ? 'version_unknown' : 'version_missing');
    const paths = asked ? takeVersionName(versions, ctx) : ctx.paths;
    return { kind: 'handover', pipeline, paths, version: pipeline.api.versionName };
  });
}

function withoutListenPath({ sent, decoded }: PathForms): PathForms {
  const stripped = { ...sent, whole: sent.rest };
  return { sent: stripped, decoded: decoded === sent ? stripped : { ...decoded, whole: decoded.rest } };
}

function chooseMember(api: Api, set: VersionSet, routes: Routes, own: Pipeline): Pipeline {
  const memberOf = (name: string): CompiledRoute | undefined => routes.get(set.apiIds.get(name) ?? '');
  const pipelineOf = (name: string): Pipeline | undefined =>
    name === 'self' || name === set.ownName ? own : memberOf(name)?.pipeline;
  return choosing(api, own, (ctx) => {
    announceChoice(set, ctx);
    const asked = versionAsked(set, ctx);
    const wanted = asked || set.defaultName;
    const name = pipelineOf(wanted) ? wanted : set.defaultName;
    let pipeline = name === wanted || set.fallsBack ? pipelineOf(name) : undefined;
    if (!pipeline && needsNoVersion(api, ctx)) pipeline = own;
    if (!pipeline) return reject(wanted ? 'version_not_served' : 'version_missing');
    const route = pipeline === own ? undefined : memberOf(name);
    const named = asked ? takeVersionName(set, ctx) : ctx.paths;
    const paths = route && api.upstream.stripListenPath ? withoutListenPath(named) : named;
    const version = name === 'self' ? set.ownName : name;
    return { kind: 'handover', pipeline, paths, route, version, replacesVersion: true };
  });
}

/** `compile` gives the pipeline of one version. */
export function versionedPipeline(api: Api, routes: Routes, compile: (version: Api) => Pipeline): Pipeline {
  const own = api.versions ? chooseVersion(api, api.versions, compile) : compile(api);
  return api.versionSet ? chooseMember(api, api.versionSet, routes, own) : own;
}
