// From the columns of another system's export to the fields of a key.
import { type JsonObject, messageOf, nearest } from '@conclave/core';
import { type DateOrder, orderShownBy, readMoment } from '../dates.ts';
import { Failure } from '../failure.ts';
import { parseBudgets, parseThresholds } from '../metering.ts';
import { parseCount, parseObject, parseQuota, parseRate } from '../values.ts';

type CellReader = (text: string, order?: DateOrder) => unknown;

const asWritten: CellReader = (text) => text;
const lowerCase: CellReader = (text) => text.toLowerCase();
const moment: CellReader = (text, order) => readMoment(text, order, ', or --date-order dmy or mdy');
const objectOr =
  (read: CellReader): CellReader =>
  (text) =>
    text.startsWith('{') ? parseObject(text) : read(text);

/** Also reads a JSON array or a PostgreSQL array. */
const listBy =
  (separator: RegExp): CellReader =>
  (text) =>
    text
      .replace(/^[[{](.*)[\]}]$/s, '$1')
      .split(separator)
      .map((item) => item.trim().replace(/^(["'])(.*)\1$/, '$2'))
      .filter(Boolean);

function identifier(text: string): string {
  if (/^\d[.,]\d+E\+\d+$/i.test(text))
    throw new Error('A spreadsheet has rounded it; format the column as text, and export it again.');
  return text;
}

const READERS: Readonly<Record<string, CellReader>> = {
  hash: identifier,
  key_id: identifier,
  salt: identifier,
  tenant: identifier,
  owner: identifier,
  prefix: asWritten,
  last_four: asWritten,
  name: asWritten,
  description: asWritten,
  plan: asWritten,
  status: lowerCase,
  environment: lowerCase,
  apis: listBy(/[,;|\r\n]/),
  scopes: listBy(/[,;|\s]/),
  allowed_ips: listBy(/[,;|\s]/),
  rate_limit: objectOr(parseRate),
  quota: objectOr(parseQuota),
  budgets: (text) => parseBudgets(text.replace(/[;|]/g, ',')),
  max_in_flight: parseCount,
  models: listBy(/[,;|\s]/),
  thresholds: (text) => parseThresholds(text.replace(/[;|]/g, ',')),
  metadata: parseObject,
  created_at: moment,
  expires_at: moment,
};

const ALIASES = {
  key_hash: 'hash',
  hashed_key: 'hash',
  kid: 'key_id',
  org_id: 'tenant',
  tenant_id: 'tenant',
  last4: 'last_four',
  env: 'environment',
  rate: 'rate_limit',
};
/** These fields may hold secrets, so their values are never quoted in a message. */
const UNQUOTED = ['hash', 'salt', 'metadata'];
const FREE_TEXT = ['name', 'description', 'salt'];

/** `Key ID`, `keyId` and `key_id` are one name. */
const squeezed = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Strips a spreadsheet's `="…"` quoting, and takes a database's null for an empty cell. */
function cleaned(field: string, cell: string): string {
  const text = field === 'salt' ? cell : cell.trim();
  if (text === '\\N' || (!FREE_TEXT.includes(field) && /^null$/i.test(text))) return '';
  return text.replace(/^="(.*)"$/s, '$1');
}

export class Columns {
  /** Null for a column that is left out. */
  readonly #fields = new Map<string, string | null>();

  readonly #dateOrder: DateOrder | undefined;
  /** By field: the orders that its dates have shown so far. */
  readonly #orders = new Map<string, Set<DateOrder>>();

  /** `pairs` are `theirs=ours`. */
  constructor(pairs: readonly string[] = [], ignored: readonly string[] = [], dateOrder?: DateOrder) {
    this.#dateOrder = dateOrder;
    for (const field of Object.keys(READERS)) this.#fields.set(squeezed(field), field);
    for (const [alias, field] of Object.entries(ALIASES)) this.#fields.set(squeezed(alias), field);
    for (const pair of pairs) {
      const [, theirs = '', ours = ''] = /^(.+)=(.+)$/.exec(pair) ?? [];
      if (!Object.hasOwn(READERS, ours))
        throw new Failure(`--map: expected COLUMN=FIELD, with one of ${Object.keys(READERS).join(', ')}`);
      this.#fields.set(squeezed(theirs), ours);
    }
    for (const name of ignored) this.#fields.set(squeezed(name), null);
  }

  isHash(column: string): boolean {
    return this.#fields.get(squeezed(column)) === 'hash';
  }

  /** An unknown column is rejected, since it may be a restriction under another name. */
  fieldsOf(columns: readonly string[]): (string | null)[] {
    const fields = columns.map((column) => (column.trim() === '' ? null : this.#fields.get(squeezed(column))));
    const unknown = columns
      .filter((_, at) => fields[at] === undefined)
      .map((column) => {
        const meant = nearest(column.trim().toLowerCase(), Object.keys(READERS));
        return `"${column.slice(0, 50)}"${meant ? ` (did you mean ${meant}?)` : ''}`;
      });
    if (unknown.length > 0)
      throw new Error(`no field is called ${unknown.join(', ')}; give --map COLUMN=FIELD or --ignore COLUMN`);
    const twice = fields.find((field, at) => field && fields.indexOf(field) !== at);
    if (twice) throw new Error(`two columns give ${twice}`);
    return fields as (string | null)[];
  }

  /** A column is read day first, or month first, once its dates have shown that order and not the other. */
  #orderOf(field: string | null, value: unknown): DateOrder | undefined {
    if (this.#dateOrder || field === null || READERS[field] !== moment) return this.#dateOrder;
    const orders = this.#orders.get(field) ?? new Set();
    const shown = typeof value === 'string' && orderShownBy(cleaned(field, value));
    if (shown) this.#orders.set(field, orders.add(shown));
    return orders.size === 1 ? [...orders][0] : undefined;
  }

  /**
   * Throws an error that names the field. Values other than strings come from JSON, and are left for the node to
   * validate.
   */
  rowOf(fields: readonly (string | null)[], values: readonly unknown[]): JsonObject {
    const orders = fields.map((field, at) => this.#orderOf(field, values[at]));
    const row: JsonObject = {};
    for (const [at, field] of fields.entries()) {
      const value = Number.isSafeInteger(values[at]) ? String(values[at]) : values[at];
      if (field === null || value === null || value === undefined) continue;
      const text = typeof value === 'string' ? cleaned(field, value) : undefined;
      if (text === '') continue;
      try {
        row[field] = text === undefined ? value : READERS[field]?.(text, orders[at]);
      } catch (error) {
        const quoted = UNQUOTED.includes(field) ? '' : ` "${text?.slice(0, 50)}"`;
        throw new Error(
          `${field}${quoted}: ${messageOf(error)
            .replace(/^./, (first) => first.toLowerCase())
            .replace(/\.$/, '')}`,
        );
      }
    }
    return row;
  }
}
