// Writes that overwrite nobody's work, and that find out what became of them when no response came.
import { ApiError, call, hasCode, isUncertain } from './api.ts';
import { isSame } from './document.ts';
import { words } from './format.ts';
import { reloadAll } from './load.ts';

export interface Written {
  readonly revision?: number;
  readonly warnings?: readonly string[];
}

export interface Write<Result> {
  readonly method: string;
  readonly path: string;
  readonly body?: object;
  readonly headers?: Readonly<Record<string, string>>;
  /** Reads the object, and gives a result if it is as this write would have left it. */
  confirm(): Promise<Result | undefined | false>;
}

/** The requests that got no clear response. A repeat of one may fail only because the first was made. */
const unanswered = new Set<string>();
const MAX_UNANSWERED = 50;

export async function write<Result extends object = Written>(request: Write<Result>): Promise<Result> {
  const { method, path, body, headers, confirm } = request;
  const signature = JSON.stringify([method, path, body]);
  try {
    const result = await call<Result>(method, path, body, { headers });
    unanswered.delete(signature);
    return result;
  } catch (error) {
    if (isUncertain(error)) unanswered.add(signature);
    if (unanswered.size > MAX_UNANSWERED) unanswered.delete([...unanswered][0] as string);
    const made = unanswered.has(signature) && (await confirm().catch(() => undefined));
    if (!made) throw error;
    unanswered.delete(signature);
    return made;
  }
}

/** A key, a tenant or an owner, as it was read. */
export interface Tagged {
  readonly etag: string;
  readonly created_at: string;
}

export const ifUnchanged = ({ etag }: Tagged): Record<string, string> => ({ 'if-match': etag });

/** For a `catch`: a stale write has the page read again, so that it can be confirmed, and fails with `message`. */
export const explainingStale =
  (message: string) =>
  (error: unknown): never => {
    if (!hasCode(error, 'stale_write')) throw error;
    reloadAll();
    throw new Error(message);
  };

const fieldOf = (record: object, name: string): unknown => (record as Record<string, unknown>)[name];

const holds = (record: object, fields: object): boolean =>
  Object.entries(fields).every(([name, value]) => isSame(fieldOf(record, name), value));

export function create<Result extends object = Written>(path: string, itsPath: string, body: object): Promise<Result> {
  const sent = JSON.parse(JSON.stringify(body));
  const confirm = (): Promise<Result | false> => call<Result>('GET', itsPath).then((now) => holds(now, sent) && now);
  return write({ method: 'POST', path, body, confirm });
}

export function remove(path: string, headers: Record<string, string>): Promise<Written> {
  const isGone = (error: unknown): Written | false => error instanceof ApiError && /not_found$/.test(error.code) && {};
  return write({ method: 'DELETE', path, headers, confirm: () => call('GET', path).then(() => false, isGone) });
}

/** One edit of a record, from the moment that its form opens. */
export class RecordEdit<Value extends Tagged> {
  /** As the form showed it. */
  readonly shown: Value;
  readonly #path: string;
  /** The latest version that the user knows of. */
  #known: Value;

  constructor(path: string, shown: Value) {
    this.#path = path;
    this.shown = shown;
    this.#known = shown;
  }

  /** Sends the fields that the user changed. Throws once if someone else changed one of the same meanwhile. */
  async save(fields: object): Promise<Written> {
    const changes = Object.fromEntries(
      Object.entries(fields).filter(
        ([name, value]) => value !== undefined && !isSame(fieldOf(this.shown, name), value),
      ),
    );
    if (Object.keys(changes).length === 0) return {};
    try {
      return await this.#send(changes);
    } catch (error) {
      if (!hasCode(error, 'stale_write')) throw error;
      await this.#catchUp(changes);
      return this.#send(changes);
    }
  }

  #send(body: object): Promise<Written> {
    const confirm = async (): Promise<Written | false> => holds(await call<Value>('GET', this.#path), body) && {};
    return write({ method: 'PATCH', path: this.#path, body, headers: ifUnchanged(this.#known), confirm });
  }

  async #catchUp(changes: object): Promise<void> {
    const [before, now] = [this.#known, await call<Value>('GET', this.#path)];
    if (now.created_at !== before.created_at)
      throw new Error('It was deleted meanwhile, and another has its id. Nothing was saved');
    this.#known = now;
    const clashes = Object.entries(changes).flatMap(([name, mine]) => {
      const theirs = fieldOf(now, name);
      return isSame(theirs, fieldOf(before, name)) || isSame(theirs, mine)
        ? []
        : `${words(name)} is now ${JSON.stringify(theirs)}`;
    });
    if (clashes.length > 0)
      throw new Error(
        `It has changed since you opened it: ${clashes.join('; ')}. Save again to replace that with yours`,
      );
  }
}
