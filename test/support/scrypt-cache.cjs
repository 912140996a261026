// Preloaded into the nodes of tests. A node spends a quarter of its start on scrypt, and nearly all have the same
// secret, so the real results are kept in files. Installs, the demo and chaos run without this.
const crypto = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const FOLDER = path.join(__dirname, '../../node_modules/.cache/conclave/scrypt');
const { scryptSync } = crypto;

crypto.scryptSync = (...words) => {
  const file = path.join(FOLDER, crypto.hash('sha256', JSON.stringify(words)));
  if (fs.existsSync(file)) return fs.readFileSync(file);
  const bytes = scryptSync(...words);
  const draft = `${file}.${crypto.randomUUID()}`;
  fs.mkdirSync(FOLDER, { recursive: true });
  fs.writeFileSync(draft, bytes);
  fs.renameSync(draft, file);
  return bytes;
};
