// The set-up of a fresh machine, with a PATH that holds only scripts in place of the package managers.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../support/processes.js';

const MODULE = new URL('../../scripts/programs.js', import.meta.url).href;
const PROVIDE = `(await import(${JSON.stringify(MODULE)})).providePrograms(['promtool', 'mongod'])`;
const PASS_ON = 'exec /usr/bin/env "$@"';
/** Prints its arguments, and puts a program of that name on PATH. */
const installing = (program) => `echo "ran $*"; /bin/cp "$0" "$PATH/${program}"`;

function provideWith(scripts) {
  const dir = scratchDir();
  onTestFinished(() => removeDir(dir));
  for (const [name, text] of Object.entries(scripts))
    writeFileSync(path.join(dir, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  const options = { env: { PATH: dir, XDG_CACHE_HOME: dir }, encoding: 'utf8' };
  return spawnSync(process.execPath, ['--input-type=module', '--eval', PROVIDE], options);
}

test('says what is missing, and only then fetches it', () => {
  const managers = { 'apt-get': installing('promtool'), micromamba: installing('mongod') };
  const { status, stdout } = provideWith({ env: PASS_ON, sudo: PASS_ON, ...managers });
  expect([status, ...stdout.trim().split('\n')]).toEqual([
    0,
    expect.stringContaining('lacks: promtool, mongod'),
    expect.stringMatching(/apt-get will install.* prometheus$/),
    expect.stringContaining('micromamba will install MongoDB'),
    'ran -qq update',
    expect.stringMatching(/^ran -qq install .* prometheus$/),
    expect.stringMatching(/^ran create .*conda-forge mongodb/),
  ]);
});

test('names what to install where it can fetch nothing', () => {
  const { status, stderr } = provideWith({});
  expect([status, stderr]).toEqual([1, expect.stringMatching(/install the package prometheus.*put MongoDB/s)]);
});

test('says nothing where nothing is missing', () => {
  expect(provideWith({ promtool: '', mongod: '' })).toMatchObject({ status: 0, stdout: '' });
});
