import { expect, test } from 'vitest';
import { applyChange, EMPTY_MEMBER_LIST } from './member-list.ts';
import { SecretStatus, secretConflict } from './secrets.ts';

/** Each letter is a secret. A capital stands for a node of the first release. */
const node = (list, id = list) =>
  /[A-Z]/.test(list)
    ? { id, secret_fingerprint: list.toLowerCase() }
    : { id, secret_fingerprint: list[0], secret_fingerprints: [...list] };

test.each([
  ['o', 'o', undefined],
  ['on', 'O', undefined],
  ['no', 'on', undefined],
  ['n', 'no', undefined],
  ['no', 'O', /add the new secret behind the old one/],
  ['n', 'on', /move the new secret to the front/],
  ['n', 'o', /need the same secret/],
])('a node with %s beside one with %s', (self, peer, conflict) => {
  expect(secretConflict(node(self), node(peer))).toEqual(conflict && expect.stringMatching(conflict));
});

test.each([
  ['o', ['o', 'O'], undefined],
  ['o', ['on', 'O'], { step: 'add', nodes: ['O'] }],
  ['o', ['on'], { step: 'promote', nodes: ['on'] }],
  ['on', ['no', 'on'], { step: 'promote', nodes: ['on'] }],
  ['on', ['no', 'n'], { step: 'drop', nodes: ['no'] }],
  ['on', ['n'], undefined],
  ['o', ['on', 'ox', 'o'], { step: 'match', nodes: ['on', 'ox'] }],
  ['on', ['nox', 'no'], { step: 'add', nodes: ['no'] }],
])('after %s, the next step for %j', (order, nodes, change) => {
  const all = nodes.map((list) => node(list));
  expect(new SecretStatus(all[0], [...order], all).change()).toEqual(change);
});

test('a secret whose pepper is kept is to be dropped, although it was never first here', () => {
  expect(new SecretStatus(node('cb'), ['c'], [node('cb')]).change([1])).toEqual({ step: 'drop', nodes: ['cb'] });
});

test('a secret is replaced only by one that came first later, also after a node of the first release', () => {
  const before = { ...EMPTY_MEMBER_LIST, master: node('O') };
  const [list] = applyChange(before, { leaving: new Map(), joining: node('no'), knownTerm: 0, now: 0 });
  const replacedOn = (secrets) => new SecretStatus(node(secrets), list.first_secrets, []).replaced;
  expect([replacedOn('no'), replacedOn('on')]).toEqual([[1], []]);
});
