import { fileURLToPath } from 'node:url';

/** Relative to the built bundle, not to this source file. */
export const CONSOLE_FOLDER = fileURLToPath(new URL('../../console/dist', import.meta.url));
