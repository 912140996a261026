import http from 'node:http';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { findProgram } from '../../scripts/programs.js';
import { startServer } from '../support/http.js';

export const launchBrowser = () => chromium.launch({ executablePath: findProgram('chromium') });

/** Sends each request to the first of `ports` that takes it, as a load balancer with a preference does. */
export function startBalancer(ports) {
  return startServer(async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray().catch(() => []));
    const { method, url, headers } = incoming;
    const attempt = ([port, ...others]) =>
      http
        .request({ host: '127.0.0.1', port, method, path: url, headers, agent: false }, (fromNode) => {
          fromNode
            .on('error', () => response.destroy())
            .pipe(response.writeHead(fromNode.statusCode, fromNode.headers));
        })
        .on('error', ({ code }) =>
          code === 'ECONNREFUSED' && others.length > 0 ? attempt(others) : response.destroy(),
        )
        .end(body);
    attempt(ports);
  });
}

/** A page of a new browser profile. `errors` gathers its errors, what its policy blocks, and requests to elsewhere. */
export async function openPage(browser, options) {
  return equipped(
    await (await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options })).newPage(),
    [],
  );
}

/** Shares the cookies and the storage of `page`, and its list of errors. */
export const anotherTab = async (page) => equipped(await page.context().newPage(), page.errors);

export async function signIn(on, credential) {
  await on.getByLabel('Secret or admin token').fill(credential);
  await on.keyboard.press('Enter');
}

function equipped(page, errors) {
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
  page.on(
    'request',
    (sent) => /^https?:\/\/(127\.0\.0\.1|\w+\.localhost):/.test(sent.url()) || errors.push(sent.url()),
  );
  return Object.assign(page, {
    errors,
    button: (name) => page.getByRole('button', { name, exact: true }),
    link: (name) => page.getByRole('link', { name, exact: true }),
    sees: (text) => page.getByText(text).first().waitFor(),
    /** Fills in fields by their labels: those of the open dialog, if there is one. */
    async enter(fields) {
      const dialog = page.getByRole('dialog');
      const scope = (await dialog.count()) > 0 ? dialog : page;
      for (const [label, value] of Object.entries(fields)) await scope.getByLabel(label, { exact: true }).fill(value);
    },
  });
}

/** What axe finds serious, and whether the page is wider than its window. */
export async function flawsOf(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  return page.evaluate(async () => {
    // Preloading would have axe fetch the style sheets again.
    const { violations } = await window.axe.run({ resultTypes: ['violations'], preload: false });
    const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
    const overflow = document.documentElement.scrollWidth > innerWidth ? ['The page scrolls sideways'] : [];
    return [...serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)), ...overflow];
  });
}
