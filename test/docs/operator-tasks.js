// The checks of the tasks about requests, certificates and the secret. `test/acme` has the orders themselves.
import { expect } from 'vitest';
import { merge } from '../support/cluster.js';
import { commandOf, conclave } from '../support/command.js';
import { request } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { ownCluster } from '../support/vitest.js';
import { blocksIn, TASKS } from './pages.js';

export const operatorChecks = (cluster) => ({
  async 'Find out why a request failed'({ send }) {
    const { headers } = await send('GET /shop/admin/users');
    const id = await cluster().nodes[0].keeps(headers['x-request-id']);
    const { stdout } = await commandOf(cluster().nodes[2]).must(`requests get ${id}`);
    expect(stdout).toMatch(/^rule +The route admin has deny$.*^client_address +127\.0\.0\.1$/ms);
  },

  async 'Serve HTTPS with automatic certificates'() {
    const section = TASKS.get('Serve HTTPS with automatic certificates');
    const [listen_port, http_port, closed] = [await reservePort(), await reservePort(), await reservePort()];
    const local = {
      listen_port,
      http_server_options: { http_port },
      acme: { directory: `https://127.0.0.1:${closed}/` },
    };
    const conf = merge(JSON.parse(blocksIn(section, 'json')[0]), local);
    const files = { 'apps/shop.yaml': blocksIn(section, 'yaml')[0].replace('shop:3000', `127.0.0.1:${closed}`) };
    const node = (await (await ownCluster({ store: 'embedded' })).makeNode({ conf, files })).launch();
    await node.logged(/^No certificate for shop/);
    const { stdout, stderr } = await conclave('certificates list', { cwd: node.dir });
    expect(stdout + stderr).toMatch(/shop\.example\.com +automatic +pending.*cannot be reached/s);
    expect((await request(http_port, 'GET /', { headers: { host: 'shop.example.com' } })).status).toBe(308);
  },

  async 'Change the admin secret'() {
    const steps = [...TASKS.get('Change the admin secret').matchAll(/^\d\. `(.*?)`/gm)].map(([, text]) =>
      JSON.parse(text),
    );
    const [node] = (await ownCluster({ store: 'embedded', nodes: 1, conf: { secret: 'OLD' } })).nodes;
    const advice = [];
    for (const secret of steps) {
      await node.stop();
      node.conf = { ...node.conf, secret };
      await node.start();
      advice.push(
        / secret +(?:The secret is being changed. Next is )?(step \d|Every node)/.exec(
          (await commandOf(node).must('doctor')).stdout,
        )[1],
      );
    }
    expect(advice).toEqual(['step 2', 'step 3', 'Every node']);
  },
});
