import { fileURLToPath } from 'node:url';

/** As seen from the bundle that this code is in. */
export const CONSOLE_FOLDER = fileURLToPath(new URL('../../console/dist', import.meta.url));
