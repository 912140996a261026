import { addressRangesField, type FeatureConfigs } from '@conclave/gateway';
import { type Fields, flag } from './go-json.ts';

export const ipFilterFields = {
  allowed_ips: addressRangesField,
  blacklisted_ips: addressRangesField,
  enable_ip_whitelisting: flag,
  enable_ip_blacklisting: flag,
  ip_access_control_disabled: flag,
};

export function readIpFilter(fields: Fields<typeof ipFilterFields>): FeatureConfigs['ip_filter'] {
  // As in Tyk, a list with entries counts even where its own switch is off.
  const isOn = !fields.ip_access_control_disabled;
  const allow = isOn || fields.enable_ip_whitelisting ? fields.allowed_ips : [];
  const block = isOn || fields.enable_ip_blacklisting ? fields.blacklisted_ips : [];
  return allow.length + block.length > 0 ? { allow, block } : undefined;
}
