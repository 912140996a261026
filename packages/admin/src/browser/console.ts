import { errorCatalogue } from '@conclave/core';
import { type Route, route } from '../route.ts';
import { linkPage } from './link-page.ts';
import { Site } from './site.ts';

export const CONSOLE_PATH = '/tyk/console';

const ADVICE = {
  title: 'The console needs an address of its own',
  text: `This address also proxies your APIs, so a script from any upstream could act as whoever signed in here.
Set control_api_port to a port for the admin API, or console.hostname to a name that proxies nothing.
Then restart the node, and open ${CONSOLE_PATH} there.`,
};

export function consoleRoutes(folder: string, isAdminOnlyOrigin: (request: Request) => boolean): Route[] {
  const site = new Site(folder, 'console', CONSOLE_PATH);
  const page = { method: 'GET', open: true, response: 'text/html' } as const;
  return [
    route({
      ...page,
      path: CONSOLE_PATH,
      operationId: 'showConsole',
      summary: 'The web console; on an origin that also proxies, a page that says what to configure',
      handle: ({ request }) =>
        isAdminOnlyOrigin(request) ? site.page() : linkPage(ADVICE, errorCatalogue.origin_shared.status),
    }),
    site.assetRoute('getConsoleAsset'),
    route({
      ...page,
      path: '/',
      operationId: 'findConsole',
      summary: 'On an origin that proxies nothing, redirects to the console',
      status: 302,
      handle: () => new Response(null, { status: 302, headers: { location: CONSOLE_PATH } }),
    }),
  ];
}
