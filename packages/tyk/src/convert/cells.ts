// Tyk has a list of rules for each feature, and each list has its first match. We have one list of routes. So a route
// is made for each set of requests that meets the same rules.
import { type Endpoint, EVERY_PATH } from '@conclave/definitions';
import { covers, firstRule } from '@conclave/gateway';
import type { Notes } from './notes.ts';
import { EVERY_SHAPE, overlapOf, type Shape, shapeOf } from './shapes.ts';

/** Requests that meet the same rules. */
export interface Cell {
  readonly method: string | undefined;
  readonly shape: Shape;
  /** For each list, the position of its first rule that matches; Infinity for none. */
  readonly rules: readonly number[];
}

export interface RuleList {
  readonly rules: readonly Endpoint[];
  denies?(at: number): boolean;
  /** A request gains by evading this rule. */
  guards?(at: number): boolean;
  /** A request that meets this rule meets no other. */
  settles?(at: number): boolean;
}

type Region = Omit<Cell, 'rules'>;

const MAX_CELLS = 10_000;
const keyOf = ({ method, shape }: Region): string => `${method} ${shape.key}`;
const sharesMethod = (a: Region, b: Region): boolean => !a.method || !b.method || a.method === b.method;

class Lists {
  readonly regions: readonly (readonly Region[])[];
  readonly #lists: readonly RuleList[];
  readonly #listenPath: string;
  readonly #positions: readonly Map<Endpoint, number>[];
  /** For each list, the first rule of each region. */
  readonly #first: readonly Map<string, number>[];

  constructor(lists: readonly RuleList[], listenPath: string, notes: Notes) {
    this.#lists = lists;
    this.#listenPath = listenPath.replace(/\/$/, '');
    this.regions = lists.map(({ rules, denies }) =>
      rules.map((rule, at) => ({
        method: rule.method,
        shape: rule.path === EVERY_PATH ? EVERY_SHAPE : shapeOf(rule, listenPath, notes, denies?.(at)),
      })),
    );
    this.#positions = lists.map(({ rules }) => new Map(rules.map((rule, at) => [rule, at])));
    this.#first = this.regions.map(
      (regions) => new Map(regions.map((region, at) => [keyOf(region), at] as const).reverse()),
    );
  }

  /** Whether a request that takes `cell` in place of this rule of a later list goes unchecked. */
  losesGuard(cell: Cell, rule: Region, index: number): boolean {
    const at = this.#first[index]?.get(keyOf(rule)) ?? 0;
    const isSettled = cell.rules.some((each, list) => each !== Infinity && this.#lists[list]?.settles?.(each));
    return !isSettled && this.#lists[index]?.guards?.(at) === true;
  }

  cellOf(region: Region): Cell {
    const { method, shape } = region;
    const forms = shape.samples.map((rest) => ({ rest, whole: this.#listenPath + rest }));
    const [form] = forms;
    const rules = this.#lists.map((list, index) => {
      const same = [region, { shape, method: undefined }].map(
        (each) => this.#first[index]?.get(keyOf(each)) ?? Infinity,
      );
      const takesAll = (rule: Endpoint): boolean => forms.every((each) => covers(rule, method ?? '', each));
      const wider = form
        ? firstRule(list.rules, { sent: form, decoded: form }, takesAll)
        : list.rules.find(
            (rule, at) =>
              this.regions[index]?.[at]?.shape.key === EVERY_SHAPE.key && (!rule.method || rule.method === method),
          );
      return Math.min(...same, (wider && this.#positions[index]?.get(wider)) ?? Infinity);
    });
    return { method, shape, rules };
  }
}

function compare(a: Cell, b: Cell): number {
  const at = a.rules.findIndex((rule, index) => rule !== b.rules[index]);
  return at < 0 ? 0 : (a.rules[at] as number) < (b.rules[at] as number) ? -1 : 1;
}

/** The regions that a rule shares with a cell, where that is more than either says. */
function overlapsOf(cell: Cell, rule: Region, lists: Lists, index: number, notes: Notes): Region[] {
  if (!sharesMethod(cell, rule)) return [];
  const method = cell.method ?? rule.method;
  const shape = overlapOf(cell.shape, rule.shape);
  if (shape !== 'unknown') return shape === 'none' ? [] : [{ method, shape }];
  const takes = (region: Region, other: Cell): boolean =>
    lists.cellOf(region).rules.every((at, list) => list >= index || at <= (other.rules[list] as number));
  const regions = [
    { method, shape: cell.shape },
    { method, shape: rule.shape },
  ];
  const [ofCell, ofRule] = regions as [Region, Region];
  const isNested = lists.cellOf(ofCell).rules[index] !== Infinity || takes(ofRule, cell);
  if (!isNested) {
    const isKnown = cell.shape.samples.length > 0 && rule.shape.samples.length > 0;
    const message =
      'a path that matches unrelated patterns in several lists now meets only the first route that matches it';
    if (isKnown && !lists.losesGuard(cell, rule, index)) notes.differs(message);
    else
      notes.lost(`${message}, and evades the checks of the others; anchor those paths, or add a route for such a path`);
  }
  return isNested ? regions : [];
}

/**
 * The cells in the order of their rules, the first list first. A request's first matching cell is then the one that
 * has the first matching rule of every list.
 */
export function cellsOf(ruleLists: readonly RuleList[], listenPath: string, notes: Notes): Cell[] {
  const lists = new Lists(ruleLists, listenPath, notes);
  const cells = new Map<string, Cell>();
  for (const [index, regions] of lists.regions.entries()) {
    const earlier = [...cells.values()];
    for (const rule of regions) {
      const found = earlier.flatMap((cell) => overlapsOf(cell, rule, lists, index, notes));
      for (const region of [rule, ...found])
        if (!cells.has(keyOf(region))) cells.set(keyOf(region), lists.cellOf(region));
      if (cells.size <= MAX_CELLS) continue;
      notes.lost(`its rules overlap in more than ${MAX_CELLS} ways, and only so many became routes`);
      return [...cells.values()].slice(0, MAX_CELLS).sort(compare);
    }
  }
  return withoutCovered([...cells.values()].sort(compare));
}

function takesAll(outer: Cell, inner: Cell): boolean {
  if (outer.method && outer.method !== inner.method) return false;
  const overlap = overlapOf(outer.shape, inner.shape);
  return typeof overlap === 'object' && overlap.key === inner.shape.key;
}

/** Of cells with the same rules, one that lies within another adds nothing. */
function withoutCovered(cells: readonly Cell[]): Cell[] {
  const groups = new Map<string, Cell[]>();
  for (const cell of cells) groups.set(cell.rules.join(), [...(groups.get(cell.rules.join()) ?? []), cell]);
  return [...groups.values()].flatMap((group) =>
    group.filter((cell) => !group.some((other) => other !== cell && takesAll(other, cell))),
  );
}

export const mayOverlap = (a: Region, b: Region): boolean =>
  sharesMethod(a, b) && overlapOf(a.shape, b.shape) !== 'none';
