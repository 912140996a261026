// Finds and bundles the plugins among the paths that a command is given.
import { stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { messageOf } from '@conclave/core';
import { bundlePlugins, PLUGIN_FILE, type PluginFile, pluginFilesIn } from '@conclave/definitions';
import { type Problem, problemOfFile } from './problems.ts';

const isFolder = async (path: string): Promise<boolean> =>
  (await stat(path).catch(() => undefined))?.isDirectory() === true;

async function filesOf(path: string, problems: Problem[]): Promise<string[]> {
  if (!(await isFolder(path))) return PLUGIN_FILE.test(path) ? [path] : [];
  const folder = basename(resolve(path)) === 'plugins' ? path : join(path, 'plugins');
  try {
    return (await isFolder(folder)) ? await pluginFilesIn(folder) : [];
  } catch (error) {
    problems.push(problemOfFile(folder, messageOf(error)));
    return [];
  }
}

/** A path may be a plugin's file, a folder named `plugins`, or a folder that has one. */
export async function gatherPlugins(paths: readonly string[], problems: Problem[]): Promise<PluginFile[]> {
  const files = new Map<string, string>();
  for (const path of paths) for (const file of await filesOf(path, problems)) files.set(resolve(file), file);
  const plugins = await bundlePlugins([...files.values()]);
  problems.push(...plugins.flatMap((plugin) => plugin.problems.map((problem) => ({ ...problem, path: '' }))));
  return plugins;
}
