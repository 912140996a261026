import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';

/** A throwaway authority, and a way to issue certificates under it. */
export function authority() {
  const dir = mkdtempSync(path.join(tmpdir(), 'conclave-ca-'));
  afterAll(() => rmSync(dir, { recursive: true }));
  let count = 0;
  function make(name, extra, kind = 'ec -pkeyopt ec_paramgen_curve:P-256') {
    const [certFile, keyFile] = ['crt', 'key'].map((end) => path.join(dir, `${count}.${end}`));
    count++;
    const words = `req -x509 -newkey ${kind} -nodes -days 2 -subj /CN=${name}`.split(' ');
    execFileSync('openssl', [...words, '-out', certFile, '-keyout', keyFile, ...extra], { stdio: 'pipe' });
    return { certFile, keyFile, cert: readFileSync(certFile, 'utf8'), key: readFileSync(keyFile, 'utf8') };
  }
  const root = make('authority', []);
  const signed = ['-CA', root.certFile, '-CAkey', root.keyFile, '-addext', 'basicConstraints=CA:FALSE'];
  const issue = (name, names = `DNS:${name},IP:127.0.0.1`) =>
    make(name, [...signed, '-addext', `subjectAltName=${names}`]);
  return { ca: root.cert, caFile: root.certFile, issue, issueWeak: (name) => make(name, signed, 'rsa:512') };
}
