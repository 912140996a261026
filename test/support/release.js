// Builds an earlier release from this repository's history, once for each machine.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { CACHE } from '../../scripts/programs.js';
import { removeDir } from './processes.js';

export const FIRST_RELEASE = 'e30f6ca';

const ROOT = path.resolve(import.meta.dirname, '../..');
const run = (program, words, cwd) => promisify(execFile)(program, words, { cwd, maxBuffer: 2 ** 26 });

/** Gives the path of that commit's command. */
export async function buildRelease(commit, repository = ROOT) {
  // A shallow clone gets its history, if its origin can be reached.
  await run('git', ['cat-file', '-e', commit], repository)
    .catch(() => run('git', ['fetch', '--quiet', '--unshallow'], repository))
    .catch(() => {});
  const { stdout } = await run('git', ['rev-parse', '--verify', `${commit}^{commit}`], repository).catch((cause) => {
    const remedy = 'In a shallow clone, run `git fetch --unshallow`';
    throw new Error(`The upgrade test builds commit ${commit}, which ${repository} does not have. ${remedy}`, {
      cause,
    });
  });
  const folder = path.join(CACHE, `release-${stdout.trim()}`);
  const command = path.join(folder, 'apps/node/bin/conclave.js');
  if (existsSync(folder)) return command;

  // Built aside, so that a run which is cut short, or one beside this, never finds half a build.
  mkdirSync(CACHE, { recursive: true });
  const aside = mkdtempSync(`${folder}.building-`);
  try {
    const archive = path.join(aside, 'source.tar');
    await run('git', ['archive', '--output', archive, commit], repository);
    await run('tar', ['-xf', archive], aside);
    rmSync(archive);
    await run(process.execPath, ['scripts/build.js'], aside).catch(({ stdout, stderr }) => {
      throw new Error(`Commit ${commit} does not build:\n${stdout}${stderr}`);
    });
    renameSync(aside, folder);
  } catch (error) {
    removeDir(aside);
    if (!existsSync(folder)) throw error;
  }
  return command;
}
