import { ifSet, type Rule, unless, within } from './unenforced.ts';

export const unenforcedGuards: Rule = within({
  // Tyk enforces a list that has entries, whatever `enable_ip_whitelisting` and `enable_ip_blacklisting` say.
  allowed_ips: unless('ip_access_control_disabled', ifSet),
  blacklisted_ips: unless('ip_access_control_disabled', ifSet),
  cors: within({ enable: ifSet, options_passthrough: ifSet }),
});
