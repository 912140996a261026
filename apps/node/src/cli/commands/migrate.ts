import { ConclaveError, isJsonObject, silentLogger } from '@conclave/core';
import { describeWarning, readSource } from '@conclave/definitions';
import { checkDefinitions, checkRedis, countOf, differs, reportOf, type Section, same } from '@conclave/tyk';
import { definitionPathsOf } from '../../config/definition-paths.ts';
import { configOf, isTykFile } from '../../config/load.ts';
import { isRedis } from '../../config/storage.ts';
import { openStore } from '../../config/stores.ts';
import { trustSystemAuthorities } from '../../config/system-authorities.ts';
import { compatOf, keySettingsOf } from '../../config/traffic.ts';
import { checkSettings, checkVariables } from './migrate-settings.ts';

async function checkInstallation(file: string): Promise<Section[]> {
  const { value: document, warnings } = await readSource(file);
  if (!isJsonObject(document)) throw new ConclaveError('invalid_config', `${file}: expected an object of settings`);
  const { usable, findings } = checkSettings(document);
  const variables = checkVariables(process.env);
  findings.push(...variables.findings, ...warnings.map((warning) => same(describeWarning(warning))));
  if (!isTykFile(file) && document.compat !== 'tyk') {
    findings.unshift(
      differs('the name of this file', 'name it tyk.conf or add "compat": "tyk", as this report assumes'),
    );
  }
  const config = configOf(file, { ...usable, compat: 'tyk' }, variables.usable);
  const { sections, policies } = await checkDefinitions(definitionPathsOf(config, silentLogger), compatOf(config));
  sections.unshift({ kind: 'settings', name: file, findings });
  if (!isRedis(config.settings.storage)) return sections;

  trustSystemAuthorities(process.env);
  const store = openStore(config, config.settings.storage);
  try {
    const ofKeys = await checkRedis(store, keySettingsOf(config), (id) => policies.get(id));
    return [...sections, { kind: 'redis', name: store.address, findings: ofKeys }];
  } finally {
    await store.close();
  }
}

/** Reads a Tyk installation, changes nothing, and fails if any of it is unsupported. */
export async function migrateCheck({ conf, json }: { conf: string; json?: boolean }): Promise<void> {
  const sections = await checkInstallation(conf);
  console.log(json ? JSON.stringify({ format: 1, sections }, null, 2) : reportOf(sections));
  const count = countOf(sections, 'unsupported');
  if (count > 0) throw new Error(`${count === 1 ? '1 finding is' : `${count} findings are`} unsupported`);
}
