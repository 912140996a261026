import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { request } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { Process } from '../support/processes.js';
import { until } from '../support/wait.js';

const MODULES = '/usr/lib/nginx/modules';

/** 73 bytes. */
export const BODY = '{"id":42,"name":"a sample item","tags":["one","two"],"in_stock":true}'.padEnd(73);

const COMPLETION = JSON.stringify({
  object: 'chat.completion',
  model: 'small',
  choices: [{ index: 0, message: { role: 'assistant', content: 'Hello to you too.' }, finish_reason: 'stop' }],
  usage: { prompt_tokens: 10, completion_tokens: 5, total_tokens: 15 },
});

/** One nginx process on one core. `http` and `location` are lines of its config. */
async function startNginx(cluster, core, { modules = [], http = '', listen = '', server = '', ca, location }) {
  const port = await reservePort();
  const dir = path.join(cluster.dir, `nginx-${port}`);
  mkdirSync(dir);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${dir};`);
  const conf = `${modules.map((name) => `load_module ${MODULES}/${name}.so;`).join(' ')}
    daemon off; master_process off; pid ${dir}/pid; error_log stderr;
    events { worker_connections 16000; }
    http {
      access_log off; keepalive_requests 100000000; keepalive_timeout 1h; ${temporary.join(' ')} ${http}
      server { listen 127.0.0.1:${port} ${listen}; ${server} location / { ${location} } }
    }`;
  writeFileSync(path.join(dir, 'nginx.conf'), conf);
  const process = new Process('taskset', ['-c', `${core}`, 'nginx', '-e', 'stderr', '-p', dir, '-c', 'nginx.conf']);
  cluster.own({ stop: () => process.end() });
  await until('nginx responds', () => !process.alive || request(port, 'GET /', { ca }));
  if (!process.alive) throw new Error(`nginx did not start: ${process.output}`);
  return { port, pids: [process.child.pid], stop: () => process.end() };
}

export async function startUpstream(cluster, core) {
  const large = path.join(cluster.dir, 'large');
  writeFileSync(large, randomBytes(1024 * 1024));
  const upstream = await startNginx(cluster, core, {
    server: `location = /status { stub_status; }
      location ~ /large$ { sendfile on; root ${cluster.dir}; try_files /large =404; }
      location = /v1/chat/completions { default_type application/json; return 200 '${COMPLETION}'; }`,
    location: `default_type application/json; return 200 '${BODY}';`,
  });
  const served = async () => Number(/\d+ \d+ (\d+)/.exec((await request(upstream.port, 'GET /status')).text)[1]);
  return { ...upstream, served };
}

const poolOf = ({ port }) =>
  `upstream sample { server 127.0.0.1:${port}; keepalive 128; keepalive_requests 100000000; }`;
const PROXY = 'proxy_pass http://sample; proxy_http_version 1.1; proxy_set_header Connection "";';

export function startBareProxy(cluster, core, upstream) {
  return startNginx(cluster, core, { http: poolOf(upstream), location: PROXY });
}

/** It keeps no body in a file, as it would by default. With a certificate, it speaks HTTP/1.1 and HTTP/2 over TLS. */
export function startTunedProxy(cluster, core, upstream, certificate) {
  const buffers = 'client_body_buffer_size 256k; proxy_buffers 8 64k; proxy_max_temp_file_size 0;';
  return startNginx(cluster, core, {
    http: poolOf(upstream),
    location: `${PROXY} ${buffers}`,
    ...(certificate && {
      ca: certificate.cert,
      listen: 'ssl http2',
      server: `ssl_protocols TLSv1.3; ssl_certificate ${certificate.file}; ssl_certificate_key ${certificate.keyFile};`,
    }),
  });
}

export function startStreamProxy(cluster, core, upstream) {
  return startNginx(cluster, core, { http: poolOf(upstream), location: `${PROXY} proxy_buffering off;` });
}

/** Checks that the key exists, and charges a rate (GCRA) and a quota. */
const ADMIT = `
  if redis.call('EXISTS', KEYS[1]) == 0 then return 401 end
  local time = redis.call('TIME')
  local now = time[1] * 1e6 + time[2]
  local due = math.max(now, tonumber(redis.call('GET', KEYS[2]) or 0)) + ARGV[1]
  if due - now > 1e6 or tonumber(redis.call('GET', KEYS[3]) or 0) >= tonumber(ARGV[2]) then return 429 end
  redis.call('SET', KEYS[2], due, 'PX', 1000)
  if redis.call('INCR', KEYS[3]) == 1 then redis.call('EXPIRE', KEYS[3], 3600) end
  return 200`;

/** The peer for keyed traffic: one Redis script for each request, and no analytics. */
export async function startLuaProxy(cluster, core, upstream, keys) {
  const { redis } = cluster;
  await redis.call(
    'mset',
    ...keys.flatMap((key) => [`peer.key.${createHash('sha1').update(key).digest('base64')}`, '1']),
  );
  const digest = await redis.call('script', 'load', ADMIT);
  const access = `
    local key = ngx.var.http_authorization
    if not key then return ngx.exit(401) end
    local name = ngx.encode_base64(ngx.sha1_bin(key))
    local client = require('nginx.redis'):new()
    if not client:connect('127.0.0.1', ${redis.port}) then return ngx.exit(503) end
    local status = client:evalsha('${digest}', 3, 'peer.key.' .. name, 'peer.rate.' .. name, 'peer.quota.' .. name, 1, 1e9)
    client:set_keepalive(60000, 128)
    if status ~= 200 then return ngx.exit(status or 503) end`;
  return startNginx(cluster, core, {
    modules: ['ndk_http_module', 'ngx_http_lua_module'],
    http: poolOf(upstream),
    location: `access_by_lua_block { ${access} } ${PROXY}`,
  });
}
