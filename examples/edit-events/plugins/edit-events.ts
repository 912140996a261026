import { definePlugin } from 'conclave/plugin';

interface Config {
  drop_events: string[];
  remove_fields: string[];
}

const names = { type: 'array', items: { type: 'string' }, default: [] };
const schema = {
  type: 'object',
  properties: { drop_events: names, remove_fields: names },
  additionalProperties: false,
};

const MAX_EVENT_LENGTH = 1024 * 1024;
/** An empty line. */
const END_OF_EVENT = /(?:\r\n|\n|\r(?!\n)){2}/;

function withoutFields(data: string, fields: string[]): string {
  try {
    return JSON.stringify(JSON.parse(data), (name, value) => (fields.includes(name) ? undefined : value));
  } catch {
    // Such as `[DONE]`.
    return data;
  }
}

function edited(event: string, config: Config): string {
  const lines = event.split(/\r\n|\n|\r/).filter((line) => line !== '');
  const valuesOf = (field: string): string[] =>
    lines.filter((line) => line.startsWith(`${field}:`)).map((line) => line.slice(field.length + 1).replace(/^ /, ''));
  if (lines.length === 0 || config.drop_events.includes(valuesOf('event').at(-1) ?? 'message')) return '';
  const data = valuesOf('data');
  const parts = data.length > 0 ? withoutFields(data.join('\n'), config.remove_fields).split('\n') : [];
  const others = lines.filter((line) => !line.startsWith('data:'));
  return `${[...others, ...parts.map((part) => `data: ${part}`)].join('\n')}\n\n`;
}

export default definePlugin(
  (config: Config) => ({
    responseBody(ctx) {
      if (!ctx.response.headers.get('content-type')?.startsWith('text/event-stream')) return;
      const decoder = new TextDecoder();
      let rest = '';
      return new TransformStream<Uint8Array, string>({
        // A chunk may end anywhere: within an event, or within a character.
        transform(chunk, output) {
          const events = (rest + decoder.decode(chunk, { stream: true })).split(END_OF_EVENT);
          rest = events.pop() ?? '';
          if (rest.length > MAX_EVENT_LENGTH) throw new Error('An event is too long');
          for (const event of events) output.enqueue(edited(event, config));
        },
      });
    },
  }),
  { schema },
);
