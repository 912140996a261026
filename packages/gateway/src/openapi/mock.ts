import { canonicalJson, hasCode, type JsonObject, objectAt } from '@conclave/core';
import { resolved } from './document.ts';
import { exampleOf } from './examples.ts';
import type { Mock } from './operation.ts';
import { mediaTypeOf } from './validation.ts';

const NO_EXAMPLE = 'there is no example response for the';

/** Which example is sent where the client asks for none. */
export interface ExampleDefaults {
  /** The first 2xx by default. */
  readonly status: number | undefined;
  readonly contentType: string;
  readonly exampleName: string;
  /** An example of plain text is written as JSON too. */
  readonly alwaysJson: boolean;
}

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

function fromExamples(document: JsonObject, operation: JsonObject, usual: ExampleDefaults): Mock {
  const responses = objectAt(operation, 'responses');
  const success = Object.keys(responses).find((code) => /^2\d\d$/.test(code));
  return (choice) => {
    const code = choice.status || String(usual.status || success || 200);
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

    const isText = typeof example === 'string' && !usual.alwaysJson && !type.includes('json');
    return {
      ...head,
      headers: { ...head.headers, 'content-type': type },
      body: isText ? example : canonicalJson(example),
    };
  };
}

/** Responds with the examples of an operation. Throws for a broken reference. */
export function exampleMockOf(document: JsonObject, operation: JsonObject, usual: ExampleDefaults): Mock {
  const mock = fromExamples(document, operation, usual);
  for (const response of Object.values(objectAt(operation, 'responses'))) {
    // Throws for a broken reference. A deeper reference is only followed when an example is made.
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
