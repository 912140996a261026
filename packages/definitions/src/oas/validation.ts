import type { JsonObject } from '@conclave/core';
import type { RequestParts, Validation } from '../model/index.ts';
import { type DescribedOperation, listOf, objectAt, resolved } from './document.ts';
import { formReader, jsonFault, parameterCheck } from './parameters.ts';
import type { Schemas } from './schemas.ts';

type TextCheck = (text: string, type: string) => string | undefined;

const JSON_TYPE = /[/+]json$/;
const FORM_TYPE = 'application/x-www-form-urlencoded';

export function mediaTypeOf(contentType: string): string {
  return contentType.replace(/;.*/s, '').trim().toLowerCase();
}

function textCheck(schemas: Schemas, schema: unknown): TextCheck {
  const check = schemas.compile(schema);
  const objectOf = formReader(schemas, schema);
  return (text, type) => {
    if (JSON_TYPE.test(type)) return jsonFault(text, check);
    return check(type === FORM_TYPE ? objectOf([...new URLSearchParams(text)]) : text);
  };
}

/** JSON, forms and plain text are looked into. A body of another type that is described streams past unread. */
function bodyCheck(schemas: Schemas, body: JsonObject): (request: RequestParts) => Promise<string | undefined> {
  const checks = new Map(
    Object.entries(objectAt(body, 'content')).map(([type, media]) => {
      const { schema } = objectAt(media);
      return [mediaTypeOf(type), schema === undefined ? undefined : textCheck(schemas, schema)];
    }),
  );
  const absent = body.required === true ? 'is required' : undefined;
  return async (request) => {
    if (checks.size === 0) return undefined;
    const type = mediaTypeOf(request.header('content-type')[0] ?? '');
    const described = [type, type.replace(/\/.*/, '/*'), '*/*'].find((name) => checks.has(name));
    if (described === undefined)
      return (await request.text()) === '' ? absent : `its Content-Type must be ${[...checks.keys()].join(' or ')}`;
    const check = checks.get(described);
    if (!check || !(JSON_TYPE.test(type) || type === FORM_TYPE || type === 'text/plain')) {
      return request.header('content-length')[0] === '0' ? absent : undefined;
    }
    const text = await request.text();
    return text === '' ? absent : check(text, type);
  };
}

/** Throws for a schema that makes no sense. */
export function validationOf(
  schemas: Schemas,
  { item, operation }: DescribedOperation,
  status: number | undefined,
): Validation {
  const written = [...listOf(item.parameters), ...listOf(operation.parameters)].map((each) =>
    resolved(schemas.document, each),
  );
  // The operation's own replace those of its path.
  const parameters = new Map(written.map((parameter) => [`${parameter.in} ${parameter.name}`, parameter]));
  const checks = [...parameters.values()].map((parameter) => parameterCheck(schemas, parameter));
  const checkBody = bodyCheck(schemas, resolved(schemas.document, operation.requestBody));
  return {
    status,
    async faultOf(request) {
      for (const check of checks) {
        const fault = check(request);
        if (fault) return fault;
      }
      const fault = await checkBody(request);
      return fault && `request body: ${fault.replace('(root): ', '')}`;
    },
  };
}
