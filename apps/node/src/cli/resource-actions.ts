// The actions that the commands of tenants, owners, plans and tokens share.
import type { JsonObject } from '@conclave/core';
import { calling, editOf, type FieldFlags } from './command.ts';
import { report, say, sayFields } from './output.ts';

/** `pathOf` gets the command's arguments, of which the last is the resource's id. */
export function resourceActions(noun: string, pathOf: (...args: [string, string]) => string) {
  const action = (
    method: string,
    print: (id: string, response: JsonObject) => void,
    bodyFrom?: (options: object) => object,
  ) =>
    calling(async (client, options, ...args) => {
      const call = { body: bodyFrom?.(options), repeatable: method === 'PATCH' };
      const response = await client.call(`${method} ${pathOf(args[0], args[1])}`, call);
      report(options, response, () => print(args.at(-1) as string, response));
    });

  return {
    get: action('GET', (_, response) => sayFields(response)),
    delete: action('DELETE', (id) => say(`Deleted the ${noun} ${id}.`)),
    edit: (fields: FieldFlags) =>
      action(
        'PATCH',
        (id) => say(`Changed the ${noun} ${id}.`),
        (options) => editOf(options, fields),
      ),
    toggle: (verb: string) =>
      action(
        'PATCH',
        (id) => say(`The ${noun} ${id} is ${verb}d.`),
        () => ({ disabled: verb === 'disable' }),
      ),
  };
}
