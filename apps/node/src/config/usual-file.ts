import { existsSync } from 'node:fs';

export const USUAL_FILES = ['conclave.json', 'conclave.yaml', 'conclave.yml', 'tyk.conf'];

/** The config in the working directory, for a command that is given none. */
export function usualFile(): string | undefined {
  return USUAL_FILES.find((name) => existsSync(name));
}
