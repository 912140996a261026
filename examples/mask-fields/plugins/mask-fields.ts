import { definePlugin } from 'conclave/plugin';

interface Config {
  fields: string[];
  /** A caller with this scope sees the fields as they are. */
  unless_scope?: string;
}

const schema = {
  type: 'object',
  properties: { fields: { type: 'array', items: { type: 'string' }, minItems: 1 }, unless_scope: { type: 'string' } },
  required: ['fields'],
  additionalProperties: false,
};

/** A long text keeps its last four characters. */
function mask(value: unknown): string {
  return typeof value === 'string' && value.length >= 10 ? `****${value.slice(-4)}` : '****';
}

function masked(value: unknown, fields: Set<string>): unknown {
  if (Array.isArray(value)) return value.map((item) => masked(item, fields));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, field]) => [name, fields.has(name) ? mask(field) : masked(field, fields)]),
  );
}

export default definePlugin(
  (config: Config) => {
    const fields = new Set(config.fields);
    return {
      async response(ctx) {
        if (config.unless_scope && ctx.caller?.scopes.includes(config.unless_scope)) return;
        // A body that is not JSON throws, so the client gets 500 and never the body unmasked.
        ctx.response.setJson(masked(await ctx.response.json(), fields));
      },
    };
  },
  { schema },
);
