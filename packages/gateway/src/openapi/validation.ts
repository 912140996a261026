import { atOnce, ConclaveError, type JsonObject, listOf, objectAt, type Steps } from '@conclave/core';
import { type DescribedOperation, operationsOf, resolved } from './document.ts';
import { FieldError, fieldError, pairsIn } from './fields.ts';
import { formIn } from './form.ts';
import type { RequestParts, RequestValidator } from './operation.ts';
import { isIgnored, parameterCheck, schemaOf } from './parameters.ts';
import { Schemas } from './schemas.ts';
import { Shapes } from './shapes.ts';

type Check = (request: RequestParts) => Promise<string | undefined>;
type MediaCheck = (request: RequestParts, type: string) => Promise<string | undefined>;

const JSON_TYPE = /[/+]json$/;
export const FORM_TYPE = 'application/x-www-form-urlencoded';

export function mediaTypeOf(contentType: string): string {
  return contentType.replace(/;.*/s, '').trim().toLowerCase();
}

const isLookedInto = (type: string): boolean => JSON_TYPE.test(type) || type === FORM_TYPE || type === 'text/plain';

/** What may describe a media type, the closest first. */
const rangesOf = (type: string): string[] => [type, type.replace(/\/.*/, '/*'), '*/*'];

function unreadable(error: unknown): string {
  if (error instanceof FieldError) return error.message;
  if (!(error instanceof ConclaveError && error.code === 'body_not_json')) throw error;
  return error.detail ?? 'is not valid JSON';
}

/** Makes the checks of one document's operations. */
export class RequestValidators {
  readonly #document: JsonObject;
  readonly #schemas: Schemas;
  readonly #shapes: Shapes;

  constructor(document: JsonObject) {
    this.#document = document;
    this.#schemas = new Schemas(document);
    this.#shapes = new Shapes(document);
  }

  /** Throws for a schema that makes no sense. */
  *of(
    described: DescribedOperation,
    status: number | undefined,
    warn: (message: string) => void,
  ): Steps<RequestValidator> {
    const { item, operation } = described;
    const written = [...listOf(item.parameters), ...listOf(operation.parameters)].map((each) =>
      resolved(this.#document, each),
    );
    // The operation's parameters replace the path's.
    const byName = new Map(written.map((parameter) => [`${parameter.in} ${parameter.name}`, parameter]));
    const parameters = [...byName.values()].filter((parameter) => !isIgnored(parameter));
    const body = resolved(this.#document, operation.requestBody);
    const media = Object.values(objectAt(body, 'content'));
    for (const schema of [...parameters.map(schemaOf), ...media.map((each) => objectAt(each).schema)])
      yield* this.#schemas.inspect(schema, warn);
    let checks: [Check, Check] | undefined;
    return {
      status,
      origin: { document: this.#document, method: described.method, template: described.path },
      readsBody(contentType) {
        const type = mediaTypeOf(contentType);
        const types = Object.keys(objectAt(body, 'content')).map(mediaTypeOf);
        return types.length > 0 && (isLookedInto(type) || !rangesOf(type).some((range) => types.includes(range)));
      },
      errorIn: async (request) => {
        checks ??= [this.#parametersCheck(parameters), this.#bodyCheck(body)];
        const ofParameter = await checks[0](request).catch((error) => `query: ${unreadable(error)}`);
        if (ofParameter) return ofParameter;
        const problem = await checks[1](request).catch(unreadable);
        return problem && `request body: ${problem.replace('(root): ', '')}`;
      },
    };
  }

  #parametersCheck(parameters: readonly JsonObject[]): Check {
    const checks = parameters.map((parameter) => {
      const schema = schemaOf(parameter);
      return parameterCheck(parameter, this.#shapes.of([schema]), this.#schemas.checkFor(schema));
    });
    const readsQuery = parameters.some((parameter) => parameter.in === 'query');
    function* errorOf(request: RequestParts): Steps<string | undefined> {
      const query = readsQuery ? yield* pairsIn(request.query) : [];
      for (const check of checks) {
        const problem = yield* check(request, query);
        if (problem) return problem;
      }
      return undefined;
    }
    return (request) => request.run(errorOf(request));
  }

  #mediaCheck(media: JsonObject): MediaCheck {
    const check = this.#schemas.checkFor(media.schema);
    return async (request, type) => {
      if (type !== FORM_TYPE) return request.run(check(await (JSON_TYPE.test(type) ? request.json() : request.text())));
      const shape = this.#shapes.of([media.schema]);
      const form = await request.run(formIn(await request.text(), shape, objectAt(media, 'encoding')));
      return request.run(fieldError(form, shape, check));
    };
  }

  /** JSON, forms and plain text are checked. A body of another type that is described streams past unread. */
  #bodyCheck(body: JsonObject): Check {
    const checks = new Map(
      Object.entries(objectAt(body, 'content')).map(([type, media]) => [
        mediaTypeOf(type),
        objectAt(media).schema === undefined ? undefined : this.#mediaCheck(objectAt(media)),
      ]),
    );
    const absent = body.required === true ? 'is required' : undefined;
    return async (request) => {
      if (checks.size === 0) return undefined;
      const type = mediaTypeOf(request.header('content-type')[0] ?? '');
      const described = rangesOf(type).find((name) => checks.has(name));
      if (described === undefined)
        return (await request.isEmpty()) ? absent : `its Content-Type must be ${[...checks.keys()].join(' or ')}`;
      const check = checks.get(described);
      if (!check || !isLookedInto(type)) {
        return request.header('content-length')[0] === '0' ? absent : undefined;
      }
      return (await request.isEmpty()) ? absent : check(request, type);
    };
  }
}

/** The check of any operation of a description that has been read before. */
export function validationsIn(document: JsonObject): (method: string, template: string) => RequestValidator {
  const validations = new RequestValidators(document);
  const described = new Map(atOnce(operationsOf(document)).map((each) => [`${each.method} ${each.path}`, each]));
  const made = new Map<string, RequestValidator>();
  return (method, template) => {
    const name = `${method} ${template}`;
    const validation =
      made.get(name) ?? atOnce(validations.of(described.get(name) as DescribedOperation, undefined, () => {}));
    made.set(name, validation);
    return validation;
  };
}
