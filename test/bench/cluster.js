// pnpm bench:cluster
import { benchFailover } from './failover.js';
import { describeMachine } from './measure.js';
import { benchPropagation } from './propagation.js';
import { benchStoreLoad } from './store-load.js';

console.log(describeMachine());
await benchFailover({ rounds: 5 }, ['SIGKILL', 'SIGTERM']);
for (const apis of [10, 10_000]) await benchPropagation(apis);
await benchStoreLoad();
