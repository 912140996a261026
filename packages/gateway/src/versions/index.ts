// What comes before an API's stages: the choice of whose stages they are.
import type { Api, VersionSet, Versions } from '@conclave/definitions';
import type { Call, Stage } from '../call.ts';
import type { Routes } from '../route.ts';
import { isSettledByCors } from '../stages/cors/index.ts';
import { MAX_HOPS } from '../stages/loop/index.ts';
import { labelled } from '../trial/labels.ts';
import { takeVersionName, versionAsked } from './choice.ts';

type Stages = readonly Stage[];

function chooseVersion({ guards }: Api, versions: Versions, compile: (version: Api) => Stages): Stage {
  const byName = new Map([...versions.byName].map(([name, version]) => [name, compile(version)]));
  const names = new Map([...byName].map(([name, stages]) => [stages, name]));
  const usual = byName.get(versions.defaultName);
  const [first] = byName.values();
  return (call) => {
    const asked = versionAsked(versions, call);
    let stages = asked ? (byName.get(asked) ?? (versions.fallsBack ? usual : undefined)) : usual;
    // A browser sends no header of the caller's with a preflight.
    if (!stages && isSettledByCors(guards, call.exchange)) stages = usual ?? first;
    if (!stages) return call.refuse(asked || versions.defaultName ? 'version_unknown' : 'version_missing');
    if (!call.loop) call.version ??= names.get(stages);
    if (asked) takeVersionName(versions, call);
    return call.enter(stages);
  };
}

function chooseMember({ guards, upstream }: Api, family: VersionSet, routes: Routes, own: Stages): Stage {
  const stagesOf = (name: string): Stages | undefined =>
    name === 'self' || name === family.ownName ? own : routes.get(family.apiIds.get(name) ?? '')?.stages;

  /** A member is an API of its own, and the request is recorded as one to it. */
  function attribute(call: Call, name: string, stages: Stages): void {
    call.version = name === 'self' ? family.ownName : name;
    if (stages === own) return;
    call.called = routes.get(family.apiIds.get(name) ?? '') ?? call.called;
    call.tracked = call.called.api.tracked;
  }

  function handOver(call: Call, stages: Stages): boolean {
    if (call.hops++ > MAX_HOPS) return call.refuse('loop_too_deep');
    const { sent, decoded } = call.paths;
    if (upstream.stripListenPath) {
      const stripped = { ...sent, whole: sent.rest };
      call.paths = { sent: stripped, decoded: decoded === sent ? stripped : { ...decoded, whole: decoded.rest } };
    }
    return call.enter(stages);
  }

  return (call) => {
    const asked = versionAsked(family, call);
    const name = asked || family.defaultName;
    const named = stagesOf(name);
    let stages = named ?? (family.fallsBack ? stagesOf(family.defaultName) : undefined);
    if (!stages && isSettledByCors(guards, call.exchange)) stages = own;
    if (!stages) return call.refuse(name ? 'version_not_served' : 'version_missing');
    if (!call.loop) attribute(call, named ? name : family.defaultName, stages);
    if (asked) takeVersionName(family, call);
    return stages === own ? call.enter(own) : handOver(call, stages);
  };
}

/** `compile` gives the stages of one version. */
export function versionedStages(api: Api, routes: Routes, compile: (version: Api) => Stages): Stages {
  const own = api.versions ? [labelled(chooseVersion(api, api.versions, compile), 'version', api)] : compile(api);
  return api.versionSet ? [labelled(chooseMember(api, api.versionSet, routes, own), 'version', api)] : own;
}
