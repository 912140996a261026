import { createHmac, timingSafeEqual } from 'node:crypto';
import { type Context, definePlugin } from 'conclave/plugin';

const TOLERANCE_SECONDS = 300;

function reject(ctx: Context, reason: string, status = 401): Response {
  ctx.count(reason);
  return Response.json({ error: reason }, { status });
}

export default definePlugin(() => ({
  async request(ctx) {
    const { headers } = ctx.request;
    const [id, timestamp] = [headers.get('webhook-id'), headers.get('webhook-timestamp')];
    if (!id || !timestamp) return reject(ctx, 'unsigned');
    if (!(Math.abs(Date.now() / 1000 - Number(timestamp)) <= TOLERANCE_SECONDS)) return reject(ctx, 'stale');

    // The signature covers the bytes, which parsing and writing the JSON again would change.
    const key = Buffer.from(ctx.secret('WEBHOOK_SECRET').replace(/^whsec_/, ''), 'base64');
    const hmac = createHmac('sha256', key).update(`${id}.${timestamp}.`);
    const signature = `v1,${hmac.update(await ctx.request.bytes()).digest('base64')}`;
    const expected = Buffer.from(signature);
    // A sender that is changing its secret sends several.
    const given = (headers.get('webhook-signature') ?? '').split(' ').map((each) => Buffer.from(each));
    if (!given.some((each) => each.length === expected.length && timingSafeEqual(each, expected)))
      return reject(ctx, 'wrong_signature');

    // On any node. The sender's own retry has a new timestamp, and so passes.
    const isNew = await ctx.store.set(signature, true, { ttlSeconds: 2 * TOLERANCE_SECONDS, ifAbsent: true });
    if (!isNew) return reject(ctx, 'replayed', 409);
  },
}));
