// Runs before the build and the libraries are loaded, which an older Node could not even parse.
import { readFileSync } from 'node:fs';

const { engines } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));
const numbersIn = (version) => version.match(/\d+/g).map(Number);

/** Knows the two forms that `engines` uses: `^a.b.0` and `>=a.b.0`. */
function isSupported(version) {
  const [major, minor] = numbersIn(version);
  return engines.node.split(' || ').some((range) => {
    const [firstMajor, firstMinor] = numbersIn(range);
    return major === firstMajor ? minor >= firstMinor : major > firstMajor && range.startsWith('>=');
  });
}

function quit(reason) {
  console.error(`conclave: ${reason}`);
  process.exit(1);
}

if (!isSupported(process.versions.node))
  quit(`this is Node ${process.versions.node}, and Conclave needs Node ${engines.node.replace('||', 'or')}`);
// The JWT library is an ES module that is loaded at its first use.
if (!process.features.require_module) quit('Conclave needs require() of ES modules, which an option of Node turns off');
