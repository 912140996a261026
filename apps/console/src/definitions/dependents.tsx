import type { Dependents } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { at } from '../lib/api.ts';
import { count, plural, withId } from '../lib/format.ts';
import { type Loaded, useLoad } from '../lib/load.ts';
import { type FoundKind, linkTo, NOUNS } from '../lib/search.ts';
import { Card } from '../ui/layout.tsx';
import { Await, Notice } from '../ui/states.tsx';
import { type Kind, pathOf } from './kinds.ts';

type Group = Exclude<keyof Dependents, 'partial'>;

const GROUPS: readonly (readonly [Group, FoundKind])[] = [
  ['keys', 'key'],
  ['tyk_keys', 'tyk_key'],
  ['tenants', 'tenant'],
  ['plans', 'plan'],
  ['apis', 'api'],
];

export interface Subject {
  readonly kind: Kind;
  readonly id: string;
}

export const useDependents = ({ kind, id }: Subject): Loaded<Dependents> => useLoad(`${pathOf(kind, id)}/dependents`);

export function DependentList({ kind, id, dependents }: Subject & { dependents: Dependents }): VNode {
  const groups = GROUPS.filter(([group]) => dependents[group].count > 0);
  const stranded = dependents.keys.left_with_nothing;
  return (
    <>
      {groups.length === 0 && !dependents.partial && <p>No key, tenant, plan or other API depends on it.</p>}
      {dependents.partial && (
        <Notice tone="warn">There are too many keys or tenants to examine them all, so more may depend on it.</Notice>
      )}
      <ul class="dependents" aria-label="Dependents">
        {groups.map(([group, noun]) => {
          const { count: all, items } = dependents[group];
          const total = plural(all, NOUNS[noun]);
          return (
            <li key={group}>
              <strong>{group === 'keys' ? <a href={`#/keys?${kind.name}${at`=${id}`}`}>{total}</a> : total}</strong>
              {group === 'keys' &&
                kind.name === 'api' &&
                stranded > 0 &&
                `, of which ${count(stranded)} can open no other API`}
              <div class="row">
                {items.map((item) => (
                  <a key={item.id} href={linkTo({ kind: noun, id: item.id })}>
                    {noun === 'tyk_key' ? (item.name ?? item.id) : withId(item.name, item.id)}
                  </a>
                ))}
                {all > items.length && <span class="muted">and {count(all - items.length)} more</span>}
              </div>
            </li>
          );
        })}
      </ul>
    </>
  );
}

export function DependentsPanel({ kind, id }: Subject): VNode {
  return (
    <Card title="What depends on it" padded>
      <Await on={useDependents({ kind, id })}>
        {(dependents) => <DependentList kind={kind} id={id} dependents={dependents} />}
      </Await>
    </Card>
  );
}
