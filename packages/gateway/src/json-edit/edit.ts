// The four edits, in their order: keep, remove, rename and set.
import type { Steps } from '@conclave/core';
import type { Step } from './path.ts';
import { Container, type Member, quoted, type Value } from './tree.ts';
import { indexOf, passesToItems, Walker } from './walker.ts';

type Path = readonly Step[];

export interface Rename {
  readonly from: Path;
  /** How many steps lead to the object in which `to` starts. */
  readonly shared: number;
  /** Only names. */
  readonly to: Path;
}

export interface Edits {
  readonly keep: readonly Path[] | undefined;
  readonly remove: readonly Path[];
  readonly rename: readonly Rename[];
  /** Each value is JSON text, as bytes. */
  readonly set: readonly (readonly [path: Path, value: string])[];
  readonly ignoresCase: boolean;
}

/** What is left of the paths that go on in a member. */
function pathsInto(container: Container, at: number, paths: readonly Path[], walker: Walker): Path[] {
  const { key } = container.members[at] as Member;
  const rests: Path[] = [];
  for (const path of paths) {
    const step = path[0] as Step;
    const fits =
      step.kind === 'each' ||
      (container.isArray
        ? indexOf(step) === at
        : key === walker.fold(String(step.kind === 'name' ? step.name : step.index)));
    if (fits) rests.push(path.slice(1));
    else if (passesToItems(container, step)) rests.push(path);
  }
  return rests;
}

function* keep(container: Container, paths: readonly Path[], walker: Walker): Steps<void> {
  yield* walker.open(container);
  for (const [at, member] of container.members.entries()) {
    if (walker.isDue()) yield;
    const rests = pathsInto(container, at, paths, walker);
    if (rests.some((rest) => rest.length === 0)) continue;
    if (rests.length > 0 && member.value instanceof Container) yield* keep(member.value, rests, walker);
    else member.value = undefined;
  }
}

/** Gives each member that the path names a value, or with none removes it. */
function assign(root: Container, path: Path, value: Value | undefined, walker: Walker): Steps<void> {
  function* replace(members: readonly Member[]): Steps<void> {
    for (const member of members) {
      if (walker.isDue()) yield;
      if (member.value !== undefined) member.value = value;
    }
  }
  return walker.walk(root, path, value !== undefined, (container, step) =>
    value !== undefined && step.kind === 'name' && !container.isArray
      ? void walker.put(container, step.name, value)
      : replace(walker.membersAt(container, step)),
  );
}

interface Move {
  readonly base: Container;
  readonly to: Path;
  readonly value: Value;
  readonly member: Member;
  /** The member stays in its object, and so keeps its place. */
  readonly stays: boolean;
}

function* place({ base, to, value, member, stays }: Move, walker: Walker): Steps<void> {
  let object = base;
  for (const [at, step] of to.entries()) {
    const { name } = step as Step & { kind: 'name' };
    const found = walker.find(object, name);
    if (at < to.length - 1) {
      const isObject = found?.value instanceof Container && !found.value.isArray;
      object = (isObject ? found : walker.put(object, name, new Container(false))).value as Container;
      yield* walker.open(object);
    } else if (stays) {
      if (found) found.value = undefined;
      member.quotedName = quoted(name);
      member.value = value;
      walker.index(object, name, member);
    } else walker.put(object, name, value);
  }
}

/** Every field is taken out before any is put back, so that two names can be swapped. */
function* rename(root: Container, renames: readonly Rename[], walker: Walker): Steps<void> {
  const moves: Move[] = [];
  for (const { from, shared, to } of renames) {
    const rest = from.slice(shared);
    yield* walker.walk(root, from.slice(0, shared + 1), false, (base) =>
      base.isArray
        ? undefined
        : walker.walk(base, rest, false, (object, step) => {
            const { name } = step as Step & { kind: 'name' };
            const member = walker.find(object, name);
            const stays = object === base && to.length === 1;
            if (member?.value !== undefined) moves.push({ base, to, value: member.value, member, stays });
            return undefined;
          }),
    );
  }
  for (const { member } of moves) {
    if (walker.isDue()) yield;
    member.value = undefined;
  }
  // The shortest first, so that a field can move into an object that is itself being renamed.
  for (const length of [...new Set(renames.map(({ to }) => to.length))].sort((a, b) => a - b))
    for (const move of moves) {
      if (walker.isDue()) yield;
      if (move.to.length === length) yield* place(move, walker);
    }
}

/** Throws `body_too_large` if the body would gain more than `maxAdded` members. */
export function* editTree(root: Container, edits: Edits, maxAdded: number): Steps<void> {
  const walker = new Walker(edits.ignoresCase, maxAdded);
  if (edits.keep) yield* keep(root, edits.keep, walker);
  for (const path of edits.remove) yield* assign(root, path, undefined, walker);
  yield* rename(root, edits.rename, walker);
  for (const [path, value] of edits.set) yield* assign(root, path, value, walker);
}
