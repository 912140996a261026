// Renders the chart, and does for its pods the little of a kubelet's work that a node can notice.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseAllDocuments } from 'yaml';
import { findProgram } from '../../scripts/programs.js';
import { conclave } from '../support/command.js';
import { CONCLAVE, ENV } from '../support/node.js';
import { Process } from '../support/processes.js';

const CHART = path.resolve(import.meta.dirname, '../../deploy/helm/conclave');

/** `lint` and `template` call no cluster. */
export function helm(words, values) {
  const options = { input: JSON.stringify(values), encoding: 'utf8', env: { ...ENV, KUBECONFIG: '/dev/null' } };
  return spawnSync(findProgram('helm'), [...words, CHART, '--values', '-'], options);
}

/** The objects, by kind and name, as in `Service/conclave`. */
export function render(values) {
  const { status, stdout, stderr } = helm(['template', 'conclave'], values);
  if (status !== 0) throw new Error(stderr);
  const objects = parseAllDocuments(stdout).map((document) => document.toJS());
  return Object.fromEntries(objects.map((object) => [`${object.kind}/${object.metadata.name}`, object]));
}

function variableOf({ name, value, valueFrom }, ip, secrets) {
  if (!valueFrom) return [[name, value]];
  if (valueFrom.fieldRef) return [[name, { 'status.podIP': ip }[valueFrom.fieldRef.fieldPath]]];
  const { name: secret, key, optional } = valueFrom.secretKeyRef;
  const found = secrets[secret]?.[key];
  if (found === undefined && !optional) throw new Error(`The Secret ${secret} has no key ${key}`);
  return found === undefined ? [] : [[name, found]];
}

/** A process at a loopback address of its own. Its volumes are folders under the cluster's. */
export function startPod(cluster, objects, ip, secrets) {
  const { containers, volumes } = objects['Deployment/conclave'].spec.template.spec;
  const [container] = containers;
  const root = path.join(cluster.dir, ip);
  for (const { name, mountPath } of container.volumeMounts) {
    mkdirSync(root + mountPath, { recursive: true });
    const { configMap } = volumes.find((volume) => volume.name === name);
    for (const [file, text] of Object.entries(configMap ? objects[`ConfigMap/${configMap.name}`].data : {}))
      writeFileSync(path.join(root, mountPath, file), text);
  }
  const inRoot = (text) =>
    container.volumeMounts.some(({ mountPath }) => text.startsWith(mountPath)) ? root + text : text;
  const variables = container.env
    .flatMap((each) => variableOf(each, ip, secrets))
    .map(([name, value]) => [name, inRoot(value)]);
  // With no network of its own, a pod would otherwise listen on every address of this machine.
  const options = {
    cwd: inRoot(container.workingDir),
    env: { ...ENV, ...Object.fromEntries(variables), CONCLAVE_LISTEN_ADDRESS: ip },
  };
  const pod = new Process(process.execPath, [CONCLAVE, ...container.args.map(inRoot)], options);
  cluster.own({ stop: () => pod.end() });

  const addressOf = (port) => `${ip}:${container.ports.find(({ name }) => name === port).containerPort}`;
  const get = ({ scheme = 'http', port, path }, headers) => fetch(`${scheme}://${addressOf(port)}${path}`, { headers });
  return Object.assign(pod, {
    env: options.env,
    addressOf,
    get,
    probe: async (name) => (await get(container[`${name}Probe`].httpGet)).status,
    exec: (words) => conclave(words, options),
  });
}
