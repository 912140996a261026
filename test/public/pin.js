import path from 'node:path';
import { expect } from 'vitest';

const HINT = 'Users depend on this. Lines may be added (`npx vitest run test/public --update`), but not dropped';

export const pinFile = (name) => path.join(import.meta.dirname, 'pins', `${name}.txt`);

export const expectPinned = (name, lines) => expect(`${lines.join('\n')}\n`, HINT).toMatchFileSnapshot(pinFile(name));
