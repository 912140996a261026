// The entry of the thread in which a plugin is checked before it is stored.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { checkInThread } from '@conclave/gateway/plugin-check';

checkInThread(workerData, parentPort as MessagePort);
