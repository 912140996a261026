// The generated types, by a route's method and path.
import type { components, paths } from './generated/openapi.ts';
import type { CallOptions } from './options.ts';

/** The named schemas of the OpenAPI document, such as `Schemas['Api']`. */
export type Schemas = components['schemas'];

type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

type Entry = {
  [Path in keyof paths]: {
    [Each in Method]: paths[Path][Each] extends { responses: unknown }
      ? { line: `${Uppercase<Each>} ${Path}`; operation: paths[Path][Each] }
      : never;
  }[Method];
}[keyof paths];

type Operations = { [Each in Entry as Each['line']]: Each['operation'] };

/** A method and a path, such as `GET /tyk/v1/keys/{id}`. */
export type Route = keyof Operations;

type ValueOf<Fields> = Fields[keyof Fields];

/** The JSON of a success. */
export type ResponseOf<Line extends Route> = Line extends Route
  ? ValueOf<Operations[Line]['responses']> extends { content: { 'application/json': infer Data } }
    ? Data
    : never
  : never;

/** A request only reads its body, so that may be `as const`. */
type Input<Value> = Value extends object ? { readonly [Name in keyof Value]: Input<Value[Name]> } : Value;

type BodyPart<Operation> = Operation extends { requestBody: { content: infer Content } }
  ? { readonly body: Input<ValueOf<Content>> }
  : Operation extends { requestBody?: undefined }
    ? { readonly body?: undefined }
    : Operation extends { requestBody?: { content: infer Content } }
      ? { readonly body?: Input<ValueOf<Content>> }
      : never;

export type OptionsOf<Line extends Route> = CallOptions &
  Pick<Operations[Line]['parameters'], 'path' | 'query'> &
  BodyPart<Operations[Line]>;

export type BodyOf<Line extends Route> = NonNullable<OptionsOf<Line>['body']>;
export type QueryOf<Line extends Route> = NonNullable<OptionsOf<Line>['query']>;

/** The options may be left out where all of them may. */
export type ArgumentsOf<Line extends Route> =
  Record<never, never> extends OptionsOf<Line> ? [options?: OptionsOf<Line>] : [options: OptionsOf<Line>];

export type JsonRoute = { [Line in Route]: [ResponseOf<Line>] extends [never] ? never : Line }[Route];

export type PagedRoute = {
  [Line in JsonRoute]: ResponseOf<Line> extends { items: unknown[]; next_cursor: string | null } ? Line : never;
}[JsonRoute];

export type ItemOf<Line extends PagedRoute> = ResponseOf<Line> extends { items: (infer Item)[] } ? Item : never;
