import { inSlices, type Logger } from '@conclave/core';
import type { Store, Write } from '@conclave/store';
import { kinds, nameOf } from '../kinds.ts';
import type { Catalogue } from './catalogue.ts';
import { fetchNames } from './fetch.ts';
import { contentDigest, HEAD_KEY, INDEX_KEY, recordKey } from './layout.ts';
import type { SyncStatus } from './replica.ts';
import { headWrite, recordWrites } from './writes.ts';

/**
 * Repairs the store from the records that it still has and, for the rest, this node's older versions. The new epoch
 * makes every node reload. No node can be master without the definitions, so only the head guards the commit.
 */
export async function acceptLoss(store: Store, catalogue: Catalogue, found: SyncStatus, logger: Logger): Promise<void> {
  const names = new Set<string>();
  // The index may be what was lost.
  for (const kind of Object.keys(kinds)) {
    for await (const keys of store.scan(recordKey(`${kind}.`)))
      for (const key of keys) names.add(key.slice(recordKey('').length));
  }
  const writes: Write[] = [];
  for await (const page of fetchNames(store)) {
    const isStored = await store.has(page.map(recordKey));
    for (const [at, member] of page.entries()) {
      if (isStored[at]) names.add(member);
      else writes.push({ op: 'unindex', key: INDEX_KEY, member });
    }
  }
  const from = found.head.position;
  const own = catalogue.position.cluster === from.cluster ? catalogue.records() : [];
  const older = own.filter((record) => !names.has(nameOf(record)));
  const position = { ...from, epoch: from.epoch + 1, revision: from.revision + 1, hash: contentDigest([from.hash]) };
  const { ok } = await store.commit({
    checks: [{ key: HEAD_KEY, value: found.headText }],
    writes: [
      ...writes,
      ...Array.from(names, (member): Write => ({ op: 'index', key: INDEX_KEY, member })),
      ...(await inSlices(recordWrites(older))),
      headWrite({ format: 1, position, records: names.size + older.length }),
    ],
    durable: true,
  });
  const lost = Math.max(0, found.head.records - names.size - older.length);
  if (ok) logger.error({}, `Going on without ${lost} lost definitions, and with older versions of ${older.length}`);
}
