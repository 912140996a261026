// openapi-typescript prints with the compiler's JavaScript API, which TypeScript 7 lacks. So it gets a TypeScript of its
// own in place of its peer. An override cannot do that: pnpm prefers the peer.
function readPackage(manifest) {
  if (manifest.name !== 'openapi-typescript') return manifest;
  const { typescript, ...peerDependencies } = manifest.peerDependencies;
  return { ...manifest, peerDependencies, dependencies: { ...manifest.dependencies, typescript } };
}

module.exports = { hooks: { readPackage } };
