// For a run of some tests only. `npm test` has fetched the programs of all tiers before it gets here.
import { PROGRAMS_OF_TIER, providePrograms } from '../../scripts/programs.js';

export const setup = ({ name }) => providePrograms(PROGRAMS_OF_TIER[name.split('-')[0]]);
