packages:
  - apps/*
  - packages/*

# Native code comes prebuilt in optional dependencies, so no install script needs to run.
ignoredBuiltDependencies:
  - esbuild
  - lmdb
  - msgpackr-extract
  - protobufjs

# tsdown wants TypeScript only to emit declarations, which this build does not.
peerDependencyRules:
  allowedVersions:
    typescript: "7"

# The conformance suite lists npm itself, which none of its code loads.
overrides:
  http-cache-tests>npm: "-"
