import { errorCatalogue, hasCode } from '@conclave/core';
import type { Resets } from '@conclave/keys';
import { linkPage, wantsPage } from '../../browser/link-page.ts';
import type { Site } from '../../browser/site.ts';
import { type Route, route } from '../../route.ts';
import { describeIssued, issuedSchema } from './common.ts';

export const ADMIN_LINKS = '/tyk/v1/links';

/** Gives a browser an HTML page, in place of a JSON error, for a link that is used or expired. */
export async function orGonePage(request: Request, respond: () => Promise<object>): Promise<object> {
  try {
    return await respond();
  } catch (error) {
    if (!hasCode(error, 'link_gone') || !wantsPage(request)) throw error;
    return linkPage(
      { title: 'This link is no longer good', text: `${error.message}. Ask for a new one.` },
      errorCatalogue.link_gone.status,
    );
  }
}

/** Only a POST uses a link up, so a mail scanner or a preview does not. */
export function linkRoutes(resets: Resets, path: string, title: string, site?: Site): Route[] {
  const link = { path: `${path}/:token`, open: true, errors: ['link_gone'] } as const;
  return [
    route({
      ...link,
      method: 'GET',
      operationId: `show${title}`,
      summary: 'Show the button that opens a one-time link, and use nothing up',
      response: 'text/html',
      handle: ({ param, request }) =>
        orGonePage(request, async () => {
          const { name } = await resets.peek(param('token'));
          if (site) return site.page();
          const text = `The key “${name}” can be shown once. Be ready to store it somewhere safe.`;
          return linkPage({ title: 'Your new API key', text, button: 'Show the key' });
        }),
    }),
    route({
      ...link,
      method: 'POST',
      operationId: `open${title}`,
      summary: 'Open a one-time link, and show its key',
      response: issuedSchema,
      handle: ({ param, request, author }) =>
        orGonePage(request, async () => {
          const { result } = await resets.open({ ...author, actor: 'link' }, param('token'));
          if (!wantsPage(request)) return describeIssued(result, result.record.updated_at ?? 0, true);
          const secrets = { Key: result.key, 'Signing secret': result.signingSecret };
          return linkPage({ title: 'Your new API key', text: 'Copy it now. It will not be shown again.', secrets });
        }),
    }),
  ];
}
