import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyChange, EMPTY_MEMBER_LIST, isDrained } from './member-list.ts';

const step = fc.record({ leavers: fc.array(fc.nat(5), { maxLength: 3 }), joins: fc.boolean() });

test('whoever comes and goes, the lowest rank is master and each change of master raises the term once', () => {
  const property = fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
    let before = EMPTY_MEMBER_LIST;
    for (const [at, { leavers, joins }] of steps.entries()) {
      const leaving = new Map(leavers.flatMap((n) => (before.members[n] ? [[before.members[n], 'expired']] : [])));
      const joining = joins ? { id: `node-${at}` } : undefined;
      const [after, events] = applyChange(before, { leaving, joining, knownTerm: before.term, now: at });
      const ranks = after.members.map(({ rank }) => rank);
      expect(ranks).toEqual([...new Set(ranks)].sort((a, b) => a - b));
      if (joins) expect(ranks.at(-1)).toBe(before.last_rank + 1);
      const changes = ranks.length > 0 && after.members[0].id !== before.master?.id ? 1 : 0;
      expect(after.term).toBe(before.term + changes);
      expect(events.filter(({ type }) => type === 'MasterChanged')).toHaveLength(changes);
      before = after;
    }
  });
  fc.assert(property, { seed: 1 });
});

test('terms keep rising when the store has forgotten them', () => {
  const [memberList, events] = applyChange(EMPTY_MEMBER_LIST, {
    leaving: new Map(),
    joining: { id: 'a' },
    knownTerm: 7,
    now: 0,
  });
  expect(memberList.term).toBe(8);
  expect(events.at(-1).data.reason).toBe('store_reset');
});

test('a drained node is master only while all are, and a drain of a follower changes no term', () => {
  const change = fc.oneof(
    fc.constant({ joins: true }),
    fc.record({ leaver: fc.nat(4) }),
    fc.record({ toggled: fc.nat(4) }),
  );
  const property = fc.property(fc.array(change, { maxLength: 60, size: 'max' }), (changes) => {
    let before = EMPTY_MEMBER_LIST;
    for (const [at, { joins, leaver, toggled }] of changes.entries()) {
      const [gone, member] = [before.members[leaver], before.members[toggled]];
      const [after] = applyChange(before, {
        leaving: new Map(gone ? [[gone, 'stopped']] : []),
        joining: joins && { id: `node-${at}` },
        draining: member && { member, isDrained: !isDrained(member) },
        knownTerm: before.term,
        now: at,
      });
      const { members, last_rank } = after;
      const ranks = members.map(({ rank }) => rank);
      expect(ranks).toEqual([...new Set(ranks)].filter((rank) => rank <= last_rank).sort((a, b) => a - b));
      expect(members.map(isDrained)).toEqual(members.map(isDrained).sort());
      const isNew = members.length > 0 && members[0].id !== before.master?.id;
      expect(after.term).toBe(before.term + Number(isNew));
      if (member && toggled > 0 && !isDrained(before.master)) expect(isNew).toBe(false);
      before = after;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
