export type Verdict = 'same' | 'differs' | 'unsupported';

/** How one thing of a Tyk installation fares under Conclave. */
export interface Finding {
  readonly verdict: Verdict;
  readonly item: string;
  readonly note?: string;
}

/** The findings about the settings, one API, one policy, one tenant or the Redis. */
export interface Section {
  readonly kind: 'settings' | 'files' | 'api' | 'policy' | 'tenant' | 'redis';
  readonly name: string;
  readonly findings: readonly Finding[];
}

export const same = (item: string): Finding => ({ verdict: 'same', item });
export const differs = (item: string, note: string): Finding => ({ verdict: 'differs', item, note });
export const unsupported = (item: string, note: string): Finding => ({ verdict: 'unsupported', item, note });

export function countOf(sections: readonly Section[], verdict: Verdict): number {
  return sections.flatMap(({ findings }) => findings).filter((finding) => finding.verdict === verdict).length;
}

const TITLES = { settings: 'Settings', files: 'Files', api: 'API', policy: 'Policy', tenant: 'Tenant', redis: 'Redis' };

function linesOf({ kind, name, findings }: Section): string[] {
  const having = (verdict: Verdict): Finding[] => findings.filter((finding) => finding.verdict === verdict);
  const row = (verdict: Verdict, text: string): string => `  ${verdict.padEnd(12)} ${text}`;
  const alike = having('same').map(({ item }) => item);
  return [
    `${TITLES[kind]} ${name}`.trim(),
    ...[...having('unsupported'), ...having('differs')].map(({ verdict, item, note }) =>
      row(verdict, `${item}: ${note}`),
    ),
    ...(alike.length > 0 ? [row('same', alike.join(', '))] : []),
    '',
  ];
}

export function reportOf(sections: readonly Section[]): string {
  const totals = (['same', 'differs', 'unsupported'] as const).map(
    (verdict) => `${verdict}: ${countOf(sections, verdict)}`,
  );
  // Names come from files, and must not steer the terminal.
  return [...sections.flatMap(linesOf), totals.join(', ')].map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
}
