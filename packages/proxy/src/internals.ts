/** Add a major only once `npm run test:nodes` has passed on it. That script takes its list from here. */
export const TESTED_MAJORS: readonly number[] = [20, 22, 24, 26];

/** What is private to Node may keep its name and change its meaning, so on any other major the streams do the work. */
export const MAY_USE_INTERNALS: boolean = TESTED_MAJORS.includes(Number.parseInt(process.versions.node, 10));
