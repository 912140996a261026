import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { request } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { Process } from '../support/processes.js';
import { until } from '../support/wait.js';

/** 73 bytes. */
export const ANSWER = '{"id":42,"name":"a sample item","tags":["one","two"],"in_stock":true}'.padEnd(73);

/** One nginx process on one core. `http` and `location` are lines of its config. */
async function startNginx(cluster, core, { http = '', location }) {
  const port = await reservePort();
  const dir = path.join(cluster.dir, `nginx-${port}`);
  mkdirSync(dir);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${dir};`);
  const conf = `daemon off; master_process off; pid ${dir}/pid; error_log stderr;
    events { worker_connections 4096; }
    http {
      access_log off; keepalive_requests 100000000; ${temporary.join(' ')} ${http}
      server { listen 127.0.0.1:${port}; location / { ${location} } }
    }`;
  writeFileSync(path.join(dir, 'nginx.conf'), conf);
  const process = new Process('taskset', ['-c', `${core}`, 'nginx', '-e', 'stderr', '-p', dir, '-c', 'nginx.conf']);
  cluster.own({ stop: () => process.end() });
  await until('nginx answers', () => !process.alive || request(port, 'GET /'));
  if (!process.alive) throw new Error(`nginx did not start: ${process.output}`);
  return { port, process };
}

export function startUpstream(cluster, core) {
  return startNginx(cluster, core, { location: `default_type application/json; return 200 '${ANSWER}';` });
}

export function startBareProxy(cluster, core, upstream) {
  return startNginx(cluster, core, {
    http: `upstream sample { server 127.0.0.1:${upstream.port}; keepalive 128; keepalive_requests 100000000; }`,
    location: 'proxy_pass http://sample; proxy_http_version 1.1; proxy_set_header Connection "";',
  });
}
