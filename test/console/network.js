// Slow and broken connections between a page and its node. Each applies to the next such request only.
import { until } from '../support/wait.js';

async function intercept(page, method, path, handle) {
  let isSpent = false;
  await page.route(
    ({ pathname }) => (typeof path === 'string' ? pathname === path : path.test(pathname)),
    (route) => {
      if (isSpent || route.request().method() !== method) return route.fallback();
      isSpent = true;
      return handle(route);
    },
  );
}

/** The node gets the request, and the page no response. */
async function lose(route) {
  await route.fetch();
  await route.abort();
}

/** The request waits until it is released. */
export async function holding(page, method, path, { isLost = false } = {}) {
  let hasArrived = false;
  const held = {
    get reached() {
      return until(`the page sends ${method} ${path}`, () => hasArrived);
    },
  };
  const released = new Promise((resolve) => Object.assign(held, { release: resolve }));
  await intercept(page, method, path, async (route) => {
    hasArrived = true;
    await released;
    await (isLost ? lose(route) : route.continue());
  });
  return held;
}

export const losing = (page, method, path) => intercept(page, method, path, lose);
