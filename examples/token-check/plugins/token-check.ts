import { createHash } from 'node:crypto';
import { definePlugin, type Identity } from 'conclave/plugin';

interface Config {
  /** Takes `{ token }`, and responds with `{ user, plan }`, or with 404. */
  url: string;
  /** A token that was revoked still works for this long. */
  remember_seconds: number;
}

const schema = {
  type: 'object',
  properties: { url: { type: 'string', format: 'uri' }, remember_seconds: { type: 'number', minimum: 1, default: 30 } },
  required: ['url'],
  additionalProperties: false,
};

export default definePlugin(
  (config: Config) => ({
    async authenticate(ctx) {
      const token = ctx.request.headers.get('x-token');
      if (!token) return;
      ctx.request.headers.delete('x-token');

      // Every API that uses the plugin shares its store, and may ask another service.
      const key = createHash('sha256').update(`${config.url} ${token}`).digest('hex');
      const known = await ctx.store.get<Identity>(key);
      if (known) return known;

      const response = await ctx.fetch(config.url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ token }),
      });
      if (response.status === 404) return;
      if (!response.ok) throw new Error(`The token service responded with ${response.status}`);
      const { user, plan } = (await response.json()) as { user: string; plan: string };
      const caller = { id: user, plan };
      await ctx.store.set(key, caller, { ttlSeconds: config.remember_seconds });
      return caller;
    },
  }),
  { schema },
);
