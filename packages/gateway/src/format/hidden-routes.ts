// Finds the routes that no request can reach, because earlier ones take all that they match.
import type { Steps } from '@conclave/core';
import {
  EVERY_PATH,
  Expression,
  type PathRule,
  type RequestMatch,
  RoutePath,
  type Segment,
  type ValueTest,
} from '@conclave/definitions';
import { isHostOf } from '../routes/match.ts';

const PAIRS_PER_STEP = 500;

const isSubset = (inner: readonly string[] | undefined, outer: readonly string[] | undefined): boolean =>
  !outer || (inner?.every((each) => outer.includes(each)) ?? false);

function takesSegment(outer: Segment, inner: Segment): boolean {
  if (typeof outer === 'string') return outer === inner;
  if (!outer.pattern) return true;
  return typeof inner === 'string'
    ? outer.pattern.matches(inner)
    : inner.pattern?.pattern() === outer.pattern.pattern();
}

export function takesPath(outer: PathRule, inner: PathRule): boolean {
  if (outer === EVERY_PATH || (outer instanceof RoutePath && outer.takesRest && outer.segments.length === 0))
    return true;
  if (!(outer instanceof RoutePath && inner instanceof RoutePath))
    return (
      outer.constructor === inner.constructor &&
      outer.text === inner.text &&
      (outer.seesWholePath || !inner.seesWholePath)
    );
  const isSameEnd =
    !outer.options.mindsFinalSlash ||
    (inner.options.mindsFinalSlash && inner.text.endsWith('/') === outer.text.endsWith('/'));
  const lead = inner.segments.length - outer.segments.length;
  if (!(outer.takesRest ? lead >= 0 : lead === 0 && !inner.takesRest && isSameEnd)) return false;
  return outer.segments.every((segment, at) => takesSegment(segment, inner.segments[at] as Segment));
}

function takesValue(outer: ValueTest, inner: ValueTest): boolean {
  if ('isPresent' in outer) return outer.isPresent === ('isPresent' in inner ? inner.isPresent : true);
  if ('isPresent' in inner) return false;
  if (inner instanceof Expression) return outer instanceof Expression && outer.source === inner.source;
  return inner.every((value) => (outer instanceof Expression ? outer.test(value) : outer.includes(value)));
}

/** Whatever the method. */
function takesRequests(outer: RequestMatch, inner: RequestMatch): boolean {
  const { hosts, share } = outer;
  return (
    (!share || share.percent === 100) &&
    (!hosts || (inner.hosts?.every((host) => hosts.some((pattern) => isHostOf(pattern, host))) ?? false)) &&
    isSubset(inner.tenants, outer.tenants) &&
    isSubset(inner.plans, outer.plans) &&
    outer.values.every(({ on, name, test }) =>
      inner.values.some((each) => each.on === on && each.name === name && takesValue(test, each.test)),
    ) &&
    takesPath(outer.path, inner.path)
  );
}

/** The earlier routes, filed by the segments of their paths, so that a route is compared with few. */
interface Branch {
  readonly routes: number[];
  readonly children: Map<string, Branch>;
}

const newBranch = (): Branch => ({ routes: [], children: new Map() });
/** A parameter is filed under the empty name, which no segment has. */
const stepsOf = ({ path }: RequestMatch): string[] =>
  path instanceof RoutePath
    ? path.segments.map((each) => (typeof each === 'string' ? each : ''))
    : path === EVERY_PATH
      ? []
      : [`/${path.text}`];

function candidatesIn(branch: Branch | undefined, [step, ...rest]: readonly string[]): number[] {
  if (!branch || step === undefined) return branch?.routes ?? [];
  return [
    ...branch.routes,
    ...[...new Set([step, ''])].flatMap((name) => candidatesIn(branch.children.get(name), rest)),
  ];
}

/** Each hidden route with a route that hides it, by their positions. An undefined route is passed over. */
export function* hiddenAmong(routes: readonly (RequestMatch | undefined)[]): Steps<[hidden: number, by: number][]> {
  const root = newBranch();
  const hidden: [number, number][] = [];
  let pairs = 0;
  for (const [at, route] of routes.entries()) {
    if (!route) continue;
    const left = new Set(route.methods ?? ['any']);
    for (const earlier of candidatesIn(root, stepsOf(route))) {
      if (++pairs % PAIRS_PER_STEP === 0) yield;
      const other = routes[earlier] as RequestMatch;
      if (!takesRequests(other, route)) continue;
      for (const method of other.methods ?? [...left]) left.delete(method);
      // HEAD only comes along with GET, so it keeps no route in use.
      if (left.size > Number(left.has('HEAD') && route.methods?.includes('GET') === true)) continue;
      hidden.push([at, earlier]);
      break;
    }
    let branch = root;
    for (const step of stepsOf(route)) {
      if (!branch.children.has(step)) branch.children.set(step, newBranch());
      branch = branch.children.get(step) as Branch;
    }
    branch.routes.push(at);
    yield;
  }
  return hidden;
}
