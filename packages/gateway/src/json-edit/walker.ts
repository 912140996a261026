// Finds the members of a tree that a path names, and makes those that are missing.
import { ConclaveError, type Steps } from '@conclave/core';
import { parseTree } from './parse.ts';
import type { Step } from './path.ts';
import { Container, FEW_MEMBERS, type Member, nameOf, quoted, type Value } from './tree.ts';

/** Gets an object or an array, and the last step of the path, which applies to its members. */
type Visit = (container: Container, step: Step) => Steps<void> | undefined;

const WORK_PER_STEP = 256;
const NO_BOUNDS = { maxDepth: Number.POSITIVE_INFINITY, maxValues: Number.POSITIVE_INFINITY };

/** `items.0` is an index where `items` is an array. */
export function indexOf(step: Step): number | undefined {
  if (step.kind === 'name') return /^(0|[1-9]\d*)$/.test(step.name) ? Number(step.name) : undefined;
  return step.kind === 'index' ? step.index : undefined;
}

/** A name applies to each item of an array, so that wrapping an object in an array evades no edit. */
export const passesToItems = ({ isArray }: Container, step: Step): boolean =>
  isArray && step.kind === 'name' && indexOf(step) === undefined;

/** For one body. */
export class Walker {
  readonly #ignoresCase: boolean;
  /** How many more members may be added. */
  #room: number;
  #work = 0;

  constructor(ignoresCase: boolean, maxAdded: number) {
    this.#ignoresCase = ignoresCase;
    this.#room = maxAdded;
  }

  /** Counts a little work, and says whether to yield. */
  isDue(): boolean {
    return ++this.#work % WORK_PER_STEP === 0;
  }

  /** By way of upper case, since Go also takes `ſ` for `s`. */
  fold(name: string): string {
    return this.#ignoresCase ? name.toUpperCase().toLowerCase() : name;
  }

  /** Readies a container for edits. A repeated name gets its first place and its last value, as with `JSON.parse`. */
  *open(container: Container): Steps<void> {
    if (container.text === undefined) return;
    container.text = undefined;
    if (container.isArray) return;
    if (container.members.length > FEW_MEMBERS) container.byKey = new Map();
    for (const member of container.members) {
      if (this.isDue()) yield;
      const name = nameOf(member);
      if (name === undefined) continue;
      const first = this.find(container, name);
      if (first) [first.value, member.value] = [member.value, undefined];
      else this.index(container, name, member);
    }
  }

  find({ members, byKey }: Container, name: string): Member | undefined {
    const key = this.fold(name);
    const fits = (member: Member | undefined): boolean => member?.key === key && member.value !== undefined;
    const member = byKey ? byKey.get(key) : members.find(fits);
    return fits(member) ? member : undefined;
  }

  index({ byKey }: Container, name: string, member: Member): void {
    member.key = this.fold(name);
    byKey?.set(member.key, member);
  }

  /** Replaces the member of that name in its place, or adds one at the end. */
  put(object: Container, name: string, value: Value): Member {
    const member = this.find(object, name) ?? { quotedName: '', key: undefined, value: undefined };
    if (member.value === undefined) {
      if (--this.#room < 0) throw new ConclaveError('body_too_large', 'it would gain too many fields');
      if (object.byKey) object.members.push(member);
      else object.members = object.members.concat(member);
      this.index(object, name, member);
    }
    member.quotedName = quoted(name);
    member.value = value;
    return member;
  }

  /** Those that have been removed may be among them. */
  membersAt(container: Container, step: Step): readonly Member[] {
    if (step.kind === 'each') return container.members;
    const member = container.isArray
      ? container.members[indexOf(step) ?? -1]
      : this.find(container, step.kind === 'name' ? step.name : String(step.index));
    return member ? [member] : [];
  }

  /**
   * Visits each container in which the last step applies. With `makesParents`, a named parent that is missing, or is
   * neither an object nor an array, becomes an object, provided that only names follow.
   */
  *walk(container: Container, steps: readonly Step[], makesParents: boolean, visit: Visit, at = 0): Steps<void> {
    const step = steps[at] as Step;
    yield* this.open(container);
    const isPassedOn = passesToItems(container, step);
    if (!isPassedOn && at === steps.length - 1) {
      const work = visit(container, step);
      if (work) yield* work;
      return;
    }
    if (makesParents && !container.isArray && step.kind === 'name') this.#makeParent(container, step.name, steps, at);
    for (const member of isPassedOn ? container.members : this.membersAt(container, step)) {
      if (this.isDue()) yield;
      // An earlier `set` has put text here.
      if (typeof member.value === 'string' && isNested(member.value))
        member.value = yield* parseTree(member.value, NO_BOUNDS);
      if (member.value instanceof Container)
        yield* this.walk(member.value, steps, makesParents, visit, isPassedOn ? at : at + 1);
    }
  }

  #makeParent(object: Container, name: string, steps: readonly Step[], at: number): void {
    const value = this.find(object, name)?.value;
    if (value !== undefined && (typeof value !== 'string' || isNested(value))) return;
    if (steps.every(({ kind }, index) => index < at || kind === 'name')) this.put(object, name, new Container(false));
  }
}

const isNested = (text: string): boolean => text[0] === '{' || text[0] === '[';
