import { canonicalJson, hasCode, type JsonObject } from '@conclave/core';
import type { Mock } from '../model/index.ts';
import { objectAt, resolved } from './document.ts';
import { headerMap } from './endpoints.ts';
import { exampleOf } from './examples.ts';
import type { OperationRules } from './extension.ts';
import { mediaTypeOf } from './validation.ts';

const NO_EXAMPLE = 'there is no example response for the';

function typeFor(offered: readonly string[], accept: string | undefined, usual: string): string | undefined {
  const ranges = (accept || '*/*').split(',').map(mediaTypeOf);
  const preferred = [...offered.filter((type) => mediaTypeOf(type) === usual), ...offered];
  return ranges.flatMap((range) =>
    preferred.filter((type) => range === '*/*' || [mediaTypeOf(type), type.replace(/\/.*/, '/*')].includes(range)),
  )[0];
}

function headersOf(document: JsonObject, response: JsonObject): Record<string, string> {
  const described = Object.entries(objectAt(response, 'headers')).filter(
    ([name]) => !/^(content-length|transfer-encoding)$/i.test(name),
  );
  return Object.fromEntries(
    described.map(([name, written]) => {
      const header = resolved(document, written);
      return [name, String(header.example ?? exampleOf(document, header.schema) ?? '')];
    }),
  );
}

function fromExamples(
  document: JsonObject,
  operation: JsonObject,
  usual: OperationRules['mockResponse']['fromOASExamples'],
  asTyk: boolean,
): Mock {
  const responses = objectAt(operation, 'responses');
  const success = asTyk ? undefined : Object.keys(responses).find((code) => /^2\d\d$/.test(code));
  return (choice) => {
    const code = choice.status || String(usual.code || success || 200);
    if (!/^\d+$/.test(code)) return `given code ${code} is not a valid integer value`;
    if (!/^[2-5]\d\d$/.test(code) || !Object.hasOwn(responses, code)) return `${NO_EXAMPLE} code: ${code}`;
    const response = resolved(document, responses[code]);
    const head = { status: Number(code), headers: headersOf(document, response) };
    const content = objectAt(response, 'content');
    if (Object.keys(content).length === 0) return { ...head, body: '' };
    const type = typeFor(Object.keys(content), choice.accept, usual.contentType || 'application/json');
    if (!type) return `${NO_EXAMPLE} content type: ${choice.accept}`;

    const media = objectAt(content, type);
    const examples = objectAt(media, 'examples');
    const names = media.example === undefined ? Object.keys(examples).sort() : [];
    const name = names.length > 0 ? choice.name || usual.exampleName || names[0] : undefined;
    if (name !== undefined && !names.includes(name)) return `${NO_EXAMPLE} example name: ${name}`;
    const example =
      (name === undefined ? media.example : resolved(document, examples[name]).value) ??
      exampleOf(document, media.schema);
    // Tyk writes every example as JSON, even one of plain text.
    const isText = typeof example === 'string' && !asTyk && !type.includes('json');
    return {
      ...head,
      headers: { ...head.headers, 'content-type': type },
      body: isText ? example : canonicalJson(example),
    };
  };
}

export function mockOf(
  document: JsonObject,
  operation: JsonObject,
  rule: OperationRules['mockResponse'],
  asTyk: boolean,
): Mock {
  const fixed = { status: rule.code || 200, headers: headerMap(rule.headers), body: rule.body };
  if (!rule.fromOASExamples.enabled) return () => fixed;
  const mock = fromExamples(document, operation, rule.fromOASExamples, asTyk);
  for (const response of Object.values(objectAt(operation, 'responses'))) {
    // Throws for a broken reference. One that lies deeper shows only when its example is made.
    for (const media of Object.values(objectAt(resolved(document, response), 'content')))
      resolved(document, objectAt(media).schema);
  }
  return (choice) => {
    try {
      return mock(choice);
    } catch (error) {
      if (hasCode(error, 'invalid_definition')) return error.message;
      throw error;
    }
  };
}
