/** A patch that gives an API these `extended_paths`. */
export function withPaths(extended_paths, rest) {
  return {
    version_data: { not_versioned: true, versions: { Default: { use_extended_paths: true, extended_paths, ...rest } } },
  };
}
