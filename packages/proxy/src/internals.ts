/** Add a major only once `npm run test:nodes` has passed on it. That script takes its list from here. */
export const TESTED_MAJORS: readonly number[] = [20, 22, 24, 26];

/** Node's private fields may keep their names and change meaning, so an untested major uses only public streams. */
export const MAY_USE_INTERNALS: boolean = TESTED_MAJORS.includes(Number.parseInt(process.versions.node, 10));
