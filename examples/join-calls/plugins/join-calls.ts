import { definePlugin } from 'conclave/plugin';

interface Config {
  users: string;
  orders: string;
}

const url = { type: 'string', format: 'uri' };
const schema = {
  type: 'object',
  properties: { users: url, orders: url },
  required: ['users', 'orders'],
  additionalProperties: false,
};

export default definePlugin(
  (config: Config) => ({
    // By this phase the request has passed the API's auth and limits.
    async upstream(ctx) {
      const id = encodeURIComponent(ctx.params.id);
      const [user, orders] = await Promise.all([
        ctx.fetch(`${config.users}/${id}`),
        // A profile is still of use without its orders.
        ctx.fetch(`${config.orders}?user=${id}`, { signal: AbortSignal.timeout(2000) }).catch((error) => {
          ctx.log.warn('The orders are left out', { error });
        }),
      ]);
      if (!user.ok) return user;
      return Response.json({ user: await user.json(), orders: orders?.ok ? await orders.json() : null });
    },
  }),
  { schema },
);
