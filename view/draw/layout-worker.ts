// The thread that lays one topology out.
import { parentPort, workerData } from 'node:worker_threads';
import type { Topology } from '../../topology/model.js';
import { computeLayout } from './compute-layout.js';

parentPort!.postMessage(await computeLayout(workerData as Topology));
