export const pluginErrors = {
  plugin_failed: { status: 500, message: 'The gateway could not handle the request' },
  plugin_unavailable: { status: 503, message: 'This node cannot run a plugin that the API needs' },
  body_undecodable: { status: 400, message: 'The request body is not in its Content-Encoding, or that is not known' },
  caller_unknown: { status: 401, message: 'The request has no valid credentials' },
  caller_plan_unknown: { status: 403, message: "The caller's plan does not exist" },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof pluginErrors> {}
}
