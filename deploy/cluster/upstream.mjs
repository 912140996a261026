// A sample upstream, which answers with what it was asked.
import { createServer } from 'node:http';

createServer(({ method, url, headers }, answer) => {
  const seen = { method, url, tenant: headers['x-conclave-tenant'], client: headers['x-forwarded-for'] };
  answer.setHeader('content-type', 'application/json').end(`${JSON.stringify(seen)}\n`);
}).listen(process.env.PORT ?? 3000, process.env.HOST);
