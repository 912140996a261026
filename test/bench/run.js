// pnpm bench [--only PART] [--rounds N] [--seconds N]
import { parseArgs } from 'node:util';
import { benchFailover } from './failover.js';
import { benchListing } from './listing.js';
import { describeMachine } from './measure.js';
import { benchSpeed } from './speed.js';

const PARTS = { speed: benchSpeed, failover: benchFailover, listing: benchListing };

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string', multiple: true, default: Object.keys(PARTS) },
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '4' },
  },
});

console.log(describeMachine());
for (const name of flags.only) {
  if (!(name in PARTS)) throw new Error(`There is no part ${name}. There are: ${Object.keys(PARTS).join(', ')}`);
  await PARTS[name]({ rounds: Number(flags.rounds), seconds: Number(flags.seconds) });
}
