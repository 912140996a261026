import type { Command } from 'commander';
import { calling, remote } from '../command.ts';
import type { AddOptions } from '../new-api/draft.ts';
import { reportList, sayJson } from '../output.ts';
import { isViewOfOwn } from '../own-format.ts';
import { addHistoryCommands } from './definition-history.ts';
import { deletingDefinition } from './delete-definition.ts';

interface ApiView {
  readonly api_id: string;
  readonly name?: string;
  readonly org_id?: string;
  readonly domain?: string;
  readonly active?: boolean;
  readonly use_keyless?: boolean;
  readonly is_oas?: boolean;
  readonly proxy?: { readonly listen_path?: string; readonly target_url?: string };
}

const ADD = `The file is an API in Conclave's format or in Tyk's, which it keeps, or a plain OpenAPI 3
or Swagger 2 description, whose \`security\` is then enforced. The files that it names are
bundled. Without a file, --path and --target make an API that needs a key, and does not
pass it on. Flags and descriptions are written in Conclave's format, unless --tyk is given
or a node runs an earlier release.`;

const GET = `For an API in Conclave's format, --json prints the fields that Tyk's routes show of it,
with the definition under \`document\`.`;

export function addApiCommands(program: Command): void {
  const apis = program.command('apis').description('list, add, delete and roll back APIs');

  remote(apis, 'list', 'list the APIs', ['apis list']).action(
    calling(async (client, options) => {
      const items = await client.request('GET /tyk/apis');
      // The classic view does not tell that some routes or versions are open.
      const summaries =
        !options.json && items.some(isViewOfOwn) ? (await client.request('GET /tyk/v1/apis')).items : [];
      const own = new Map(summaries.filter(({ format }) => format === 'conclave').map((api) => [api.id, api]));
      const columns = {
        id: (api: ApiView) => api.api_id,
        name: (api: ApiView) => api.name,
        tenant: (api: ApiView) => api.org_id,
        path: (api: ApiView) =>
          own.get(api.api_id)?.internal ? '(internal)' : `${api.domain ?? ''}${api.proxy?.listen_path ?? ''}`,
        target: (api: ApiView) => api.proxy?.target_url?.replace(/\/\/[^/]*@/, '//…@'),
        access: ({ api_id, use_keyless, active }: ApiView) => {
          const access = own.get(api_id)?.access.replace('_', ' ') ?? (use_keyless ? 'open' : 'protected');
          return active === false ? `${access}, inactive` : access;
        },
        format: (api: ApiView) => (isViewOfOwn(api) ? 'conclave' : api.is_oas ? 'OAS' : 'classic'),
      };
      reportList(options, [items, false], columns, 'There is no API yet. `conclave apis add` makes one.');
    }),
  );

  remote(apis, 'get <id>', 'print a definition as it was written', ['apis get shop > shop.json'], GET).action(
    calling(async (client, options, id) => {
      const api = await client.request('GET /tyk/apis/{id}', { path: { id } });
      if (!isViewOfOwn(api))
        return sayJson(api.is_oas ? await client.request('GET /tyk/apis/oas/{id}', { path: { id } }) : api);
      const document = await client.request('GET /tyk/v1/apis/{id}', { path: { id } });
      // Scripts read the classic fields of what `apis add` has made.
      sayJson(options.json ? { ...api, document } : document);
    }),
  );

  const examples = [
    'apis add --path /shop/ --target http://10.0.0.7:3000',
    'apis add openapi.yaml --path /pets/ --validate',
    'apis add shop.yaml --replace',
  ];
  remote(apis, 'add [file]', 'add an API', examples, ADD)
    .option('--path <path>', 'where it listens; this is cut off before a request goes on', (path) =>
      path.replace(/^\/?/, '/'),
    )
    .option('--target <url>', 'the upstream', (url) => (url.includes('://') ? url : `http://${url}`))
    .option('--id <id>', "its id (default: the file's, or made from the path)")
    .option('--name <name>', 'its name')
    .option('--domain <host>', 'serve it under this host name only')
    .option('--tenant <id>', 'the tenant whose keys may use it')
    .option('--shared', "every tenant's keys may use it")
    .option('--keyless', 'it needs no key')
    .option('--validate', 'OpenAPI: reject requests that do not fit the description')
    .option('--mock', 'OpenAPI: respond with the examples')
    .option('--replace', 'replace the API that has this id')
    .option('--tyk', "write it in Tyk's format, which Tyk's routes can change")
    .action(
      calling<AddOptions>(async (client, options, file) =>
        (await import('./apis-add.ts')).addApi(client, options, file),
      ),
    );

  deletingDefinition(
    remote(apis, 'delete <id>', 'delete an API; `rollback` can bring it back', ['apis delete shop --dry-run']),
    {
      list: 'apis',
      noun: 'API',
      read: (client, id) => client.request('GET /tyk/apis/{id}', { path: { id } }),
      remove: (client, id) => client.request('DELETE /tyk/apis/{id}', { path: { id }, retry: 'always' }),
      describe: (id, { revision }) => `Deleted the API ${id} in revision ${revision}.`,
    },
  );

  addHistoryCommands(apis, { list: 'apis', noun: 'API', one: 'an API', id: 'shop' });
}
