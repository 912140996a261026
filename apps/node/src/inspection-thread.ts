// The entry of the thread that looks into large or costly request bodies.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { serveInspections } from '@conclave/gateway';

serveInspections(parentPort as MessagePort);
