import { addressRangesField, type FeatureConfigs } from '@conclave/gateway';
import type { Extension } from '../extension.ts';
import { parseField } from './field.ts';

export function readOasIpFilter({ ipAccessControl: lists }: Extension['server']): FeatureConfigs['ip_filter'] {
  const allow = parseField('server.ipAccessControl.allow', addressRangesField, lists.allow);
  const block = parseField('server.ipAccessControl.block', addressRangesField, lists.block);
  return lists.enabled && allow.length + block.length > 0 ? { allow, block } : undefined;
}
