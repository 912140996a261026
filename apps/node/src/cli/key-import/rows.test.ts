import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { withTextFile } from '../files/text.ts';
import { Columns } from './columns.ts';
import { rowsOf } from './rows.ts';

const folder = mkdtempSync(join(tmpdir(), 'conclave-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
vi.spyOn(console, 'error').mockImplementation(() => {});

async function read(content, columns = new Columns()) {
  const rows = [];
  writeFileSync(join(folder, 'keys'), content);
  await withTextFile(join(folder, 'keys'), { fallback: 'windows-1252' }, async (file) => {
    for await (const row of rowsOf(file, columns)) rows.push(row);
  });
  return rows;
}

const CLEAN = 'hash,name,apis,expires_at\naa,"Café, €5 ""x""","a,b",2030-01-31\nbb,,,\n';
const semicolons = 'hash;name;apis;expires_at\naa;"Café, €5 ""x""";a,b;2030-01-31\nbb;;;\n';
const first = { hash: 'aa', name: 'Café, €5 "x"', apis: ['a', 'b'], expires_at: '2030-01-31T00:00:00.000Z' };

test.each(
  Object.entries({
    clean: CLEAN,
    'a byte-order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
    'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
    'UTF-16 with tabs': Buffer.from(`\ufeff${semicolons.replaceAll(';', '\t')}`, 'utf16le'),
    'big-endian UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(semicolons.replace('€', '\x80'), 'latin1'),
    'a sep= line': `sep=;\n${semicolons}`,
    'a title, blank rows and a repeated header': `Our keys;;;\n\n${semicolons};;;\n\nhash;name;apis;expires_at\n`,
    'other spellings': CLEAN.replace(/.*/, '"Key Hash", NAME ,Apis,expiresAt').replace('bb,,,', 'bb,,,NULL'),
    'a time with a zone': CLEAN.replace('2030-01-31', '2030-01-31 01:00:00+01'),
    'JSON Lines': `// Ours\n${JSON.stringify({ ...first, expires_at: 1896048000 })},\r\n\r\n{"Hash": "bb", "name": null}`,
  }),
)('a file with %s gives the same rows', async (_name, content) => {
  expect((await read(content)).map(({ fields }) => fields)).toEqual([first, { hash: 'bb' }]);
});

test('a bad cell is named by its row as a spreadsheet counts, and stops no other', async () => {
  const text =
    'sep=,\nhash,description,created_at,key_id\na,"two\nlines",,\n\nb,,01/02/2030,\nc,,2030-02-30,\nd,,,1.2E+11\ne,x,,,y\nf,,45000\n';
  expect((await read(text)).map(({ number, error }) => `${number} ${error}`)).toEqual([
    '2 undefined',
    expect.stringMatching(/^4 created_at "01\/02\/2030": expected a date with the year first, or --date-order/),
    expect.stringMatching(/^5 created_at "2030-02-30"/),
    expect.stringMatching(/^6 key_id "1.2E\+11": a spreadsheet has rounded it/),
    expect.stringMatching(/^7 cell 5 has no column/),
    expect.stringMatching(/^8 created_at "45000"/),
  ]);
});

test.each([
  ['hash,alowed_ips\na,b', /row 1: no field is called "alowed_ips" \(did you mean allowed_ips\?\)/],
  ['hash,Key Hash\na,b', /two columns give hash/],
  ['digest\na', /--map COLUMN=hash/],
  ['hash,name\na,b\nc,"d\ne,f\n', /row 3: a quote is never closed/],
  ['[{"hash": "a"}]', /JSON array/],
  [Buffer.from('hash,name\na,\xcc\xee\xf0\xf3', 'latin1'), /line 2: not UTF-8.*--encoding/],
  [Buffer.concat([Buffer.from('hash,name\na,Zoë\nb,'), Buffer.of(0xe9)]), /line 3: not UTF-8/],
  ['PK\x03\x04', /save it as CSV/],
])('the file %j is refused whole', (content, cause) => expect(read(content)).rejects.toThrow(cause));

test('columns can be renamed and left out', async () => {
  const rows = await read('Digest,notes\na,b', new Columns(['digest=hash'], ['Notes']));
  expect(rows).toEqual([{ number: 2, fields: { hash: 'a' } }]);
});
