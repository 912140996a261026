import type { HeaderFields } from '@conclave/core';
import { headerValueOf, valuesIn } from './text.ts';

/** Adds a request header's name to a response's `Vary`, unless that covers it already. */
export function addVary(head: HeaderFields, name: string): void {
  const vary = valuesIn(head.rawHeaders(), 'vary').join(', ');
  const members = vary.split(',').map((member) => member.trim().toLowerCase());
  if (members.includes('*') || members.includes(name.toLowerCase())) return;
  head.setHeader('Vary', headerValueOf(vary ? `${vary}, ${name}` : name));
}
