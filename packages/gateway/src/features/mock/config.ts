import { z } from 'zod';
import type { ExampleDefaults } from '../../openapi/mock.ts';
import type { Mock } from '../../openapi/operation.ts';
import type { OperationTable } from '../../openapi/operation-table.ts';
import {
  headerNameField,
  headerValueField,
  orDefaults,
  scalarField,
  statusField,
  TemplateText,
} from '../../pipeline/index.ts';

export interface MockConfig {
  /** For `examples`, undefined until the format has read the description. */
  readonly operations: Pick<OperationTable<Mock>, 'match'> | undefined;
  readonly examples?: ExampleDefaults;
  /** There is no upstream for a request that is not described. */
  readonly hasNoUpstream?: boolean;
  /** The request headers that choose an example, by its status and by its name. */
  readonly statusHeader: string;
  readonly nameHeader: string;
}

const HEADERS = { statusHeader: 'x-example-status', nameHeader: 'x-example-name' };

const holdsVariable = (value: unknown): boolean =>
  value instanceof TemplateText ||
  (typeof value === 'object' && value !== null && Object.values(value).some(holdsVariable));

const examplesField = z.strictObject({
  status: statusField.optional().describe('The response to send; the first 2xx by default'),
  content_type: z.string().max(256).optional().describe('Preferred where the client accepts several'),
  name: z.string().max(256).optional().describe('The example to send; the first by name by default'),
  always_json: z.boolean().optional().describe('An example of plain text is sent as JSON too'),
  status_header: headerNameField
    .optional()
    .describe('With which a client picks a status; `X-Example-Status` by default'),
  name_header: headerNameField.optional().describe('With which a client picks an example; `X-Example-Name` by default'),
});

const longForm = z
  .strictObject({
    status: statusField.optional().describe('200 by default'),
    headers: z.record(headerNameField, scalarField.pipe(headerValueField)).optional().describe('By name'),
    body: z
      .union([
        z.string(),
        z
          .custom<object>((value) => z.core.util.isPlainObject(value) || Array.isArray(value), {
            params: { expected: 'fields' },
          })
          .meta({ type: ['object', 'array'] }),
      ])
      .optional()
      .describe('Text, or an object or a list to send as JSON'),
    examples: orDefaults(examplesField).optional().describe('Responds with the examples in `openapi` instead'),
  })
  .refine(({ body }) => !holdsVariable(body), { path: ['body'], error: 'cannot hold a variable of the request' })
  .refine(({ examples, ...fixed }) => !examples || Object.keys(fixed).length === 0, {
    path: ['examples'],
    error: 'cannot be combined with status, headers or body',
  });

function fromExamples(fields: z.output<typeof examplesField>): MockConfig {
  const { status, content_type = '', name = '', always_json = false } = fields;
  return {
    operations: undefined,
    examples: { status, contentType: content_type, exampleName: name, alwaysJson: always_json },
    statusHeader: fields.status_header?.toLowerCase() ?? HEADERS.statusHeader,
    nameHeader: fields.name_header?.toLowerCase() ?? HEADERS.nameHeader,
  };
}

function fixed({ status = 200, headers = {}, body = '' }: z.output<typeof longForm>): MockConfig {
  const isTyped = typeof body === 'string' || Object.keys(headers).some((name) => /^content-type$/i.test(name));
  const response = {
    status,
    headers: isTyped ? headers : { ...headers, 'content-type': 'application/json' },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  };
  const match = { value: () => response };
  return { operations: { match: () => match }, ...HEADERS };
}

export const mockSchema = z
  .union([z.literal('examples'), longForm])
  .describe('Responds in place of the upstream, once the request is admitted')
  .transform((written): MockConfig => {
    if (written === 'examples') return fromExamples({});
    return written.examples ? fromExamples(written.examples) : fixed(written);
  });
