import { CONNECT_ATTEMPT_MS, messageOf } from '@conclave/core';
import type { MongoClient } from 'mongodb';
import type { RequestRecord } from '../records/record.ts';
import type { Sink, SinkName } from './sink.ts';

export interface MongoSinkOptions extends SinkName {
  readonly url: string;
  /** By default the database in the URL, or else `conclave`. */
  readonly database: string | undefined;
  readonly collection: string;
  readonly timeoutMs: number;
}

type StoredRecord = Omit<RequestRecord, 'id' | 'time'> & { _id: string; time: Date };

const DUPLICATE_KEY = 11_000;

/** A record's id is its `_id`, so a record that is delivered twice is stored once. */
export function mongoSink({ id, name, url, database, collection, timeoutMs }: MongoSinkOptions): Sink {
  const databaseName = database ?? (/^[^/]+\/\/[^/]+\/([^?]+)/.test(url) ? undefined : 'conclave');
  let client: MongoClient | undefined;

  async function insert(documents: StoredRecord[]): Promise<void> {
    const { MongoClient, MongoBulkWriteError } = await import('mongodb');
    const deadlines = { serverSelectionTimeoutMS: timeoutMs, connectTimeoutMS: timeoutMs, socketTimeoutMS: timeoutMs };
    client ??= new MongoClient(url, {
      ...deadlines,
      appName: 'conclave',
      maxPoolSize: 2,
      autoSelectFamilyAttemptTimeout: CONNECT_ATTEMPT_MS,
    });
    const writeConcern = client.writeConcern ?? { w: 'majority', journal: true };
    try {
      const records = client.db(databaseName).collection<StoredRecord>(collection);
      await records.insertMany(documents, { ordered: false, writeConcern });
    } catch (error) {
      if (!(error instanceof MongoBulkWriteError) || error.result.getWriteConcernError()) throw error;
      const writeErrors = [error.writeErrors].flat();
      const repeats = writeErrors.filter(({ code }) => code === DUPLICATE_KEY).length;
      if (error.insertedCount + repeats < documents.length) throw error;
    }
  }

  async function close(): Promise<void> {
    const closing = client;
    client = undefined;
    await closing?.close();
  }

  return {
    id,
    name,
    close,
    async write(records) {
      try {
        await insert(records.map(({ id, time, ...rest }) => ({ _id: id, time: new Date(time), ...rest })));
      } catch (error) {
        // A client whose first connection failed never tries again.
        await close();
        throw new Error(messageOf(error).replaceAll(url, 'its url'));
      }
    },
  };
}
