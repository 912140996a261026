import { existsSync } from 'node:fs';
import type { Finding } from '@conclave/admin';
import { checkStore, finding } from '@conclave/admin';
import { hasCode, messageOf } from '@conclave/core';
import { validityInFile } from '@conclave/definitions';
import { checkConfig } from '../../config/check.ts';
import { type Config, loadConfig } from '../../config/load.ts';
import { isRedis, type StorageSettings } from '../../config/storage.ts';
import { embeddedPathOf, openStore } from '../../config/stores.ts';
import { trustSystemAuthorities } from '../../config/system-authorities.ts';
import { usualFile } from '../../config/usual-file.ts';
import { connect, type RemoteOptions } from '../command.ts';
import { Failure } from '../failure.ts';
import { count, report, say } from '../output.ts';

interface Section {
  readonly subject: string;
  readonly findings: readonly Finding[];
}

const MAX_PRINTED = 10;

const failed = (topic: Finding['topic'], error: unknown): Finding => finding(topic, 'fail', messageOf(error));

async function checkStorage(config: Config, storage: StorageSettings): Promise<Finding[]> {
  // Opening the store would create it, perhaps under another user than the node's.
  if (!isRedis(storage) && !existsSync(embeddedPathOf(config, storage)))
    return [
      { topic: 'store', verdict: 'ok', message: `A node will make its store in ${embeddedPathOf(config, storage)}` },
    ];
  try {
    trustSystemAuthorities(process.env);
    const store = openStore(config, storage);
    return await checkStore(store).finally(() => store.close());
  } catch (error) {
    return [failed('store', error)];
  }
}

/** Read from the files, since an expired one keeps the command from asking its node. */
function checkOwnCertificates({ settings, locate }: Config): Finding[] {
  const { use_ssl, certificates, ssl_certificates } = settings.http_server_options;
  return (use_ssl ? [...certificates.map(({ cert_file }) => cert_file), ...ssl_certificates] : []).flatMap(
    (written) => {
      const validity = validityInFile(written, locate);
      if (!validity || validity.notAfter > Date.now()) return [];
      const ended = new Date(validity.notAfter).toISOString();
      return finding(
        'certificates',
        'fail',
        `The certificate for ${validity.names[0]} (http_server_options) expired at ${ended}`,
      );
    },
  );
}

async function checkFile(file: string): Promise<Finding[]> {
  try {
    const config = await loadConfig(file, process.env);
    const storages = [config.settings.storage, config.settings.cluster.storage ?? []].flat();
    return [
      ...checkConfig(config),
      ...checkOwnCertificates(config),
      ...(await Promise.all(storages.map((each) => checkStorage(config, each)))).flat(),
    ];
  } catch (error) {
    return [failed('config', error)];
  }
}

async function askNodes(options: RemoteOptions): Promise<Section[]> {
  const asking = (await connect(options)).perNode().map(async (client): Promise<Section> => {
    try {
      const { node, findings } = await client.request('GET /tyk/v1/diagnosis');
      return { subject: `Node ${node ?? client.url}`, findings };
    } catch (error) {
      return { subject: `Node ${client.url}`, findings: [failed('cluster', error)] };
    }
  });
  return Promise.all(asking);
}

/** Each node gives the same warnings about definitions, of which there may be a thousand. */
function shortened(findings: readonly Finding[]): readonly Finding[] {
  const surplus = new Set(
    findings.filter(({ topic, verdict }) => topic === 'definitions' && verdict === 'warn').slice(MAX_PRINTED),
  );
  if (surplus.size === 0) return findings;
  const more: Finding = { topic: 'definitions', verdict: 'warn', message: `${surplus.size} more, which --json lists` };
  return [...findings.filter((finding) => !surplus.has(finding)), more];
}

export async function doctor(options: RemoteOptions): Promise<void> {
  const file = options.conf ?? usualFile();
  const sections: Section[] = file ? [{ subject: `Config ${file}`, findings: await checkFile(file) }] : [];
  const isUnreadable = sections[0]?.findings.some(({ topic, verdict }) => topic === 'config' && verdict === 'fail');
  const unasked = (error: unknown): Section[] => {
    // Without the config there may be no address or secret, and the config's error already explains that.
    if (!isUnreadable) throw error;
    const isAddressed = options.url || (!options.conf && process.env.CONCLAVE_URL);
    const reason = 'Not asked, since the config does not load; set CONCLAVE_TOKEN or give --token';
    return isAddressed
      ? [{ subject: 'Nodes', findings: [failed('cluster', hasCode(error, 'invalid_config') ? reason : error)] }]
      : [];
  };
  sections.push(...(await askNodes(options).catch(unasked)));

  const having = (verdict: Finding['verdict']): number =>
    sections.flatMap(({ findings }) => findings).filter((finding) => finding.verdict === verdict).length;
  report(options, { sections }, () => {
    for (const { subject, findings } of sections)
      say(
        subject,
        ...shortened(findings).map(
          ({ verdict, topic, message }) => `  ${verdict.padEnd(5)} ${topic.padEnd(12)} ${message}`,
        ),
        '',
      );
    say(`${count(having('fail'), 'failure')}, ${count(having('warn'), 'warning')}`);
  });
  if (having('fail') > 0) throw new Failure('');
}
