// The entry of the thread that makes a large commit to the embedded store.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { serveCommit } from '@conclave/store';

serveCommit(parentPort as MessagePort, workerData);
