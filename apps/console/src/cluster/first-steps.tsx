import type { VNode } from 'preact';
import { Card } from '../ui/layout.tsx';

const STEPS = [
  ['#/apis', 'Add an API', 'Give it a path, and the upstream that it leads to.'],
  ['#/tenants', 'Add a tenant', 'A customer or a team, to whom keys belong.'],
  ['#/keys', 'Make a key', 'Then try a request, and watch it arrive under Traffic.'],
];

export function FirstSteps(): VNode {
  return (
    <Card title="Your gateway is ready. It serves nothing yet." padded>
      <ol class="first-steps">
        {STEPS.map(([href, title, text]) => (
          <li key={href}>
            <a href={href}>{title}</a>
            <p class="muted">{text}</p>
          </li>
        ))}
      </ol>
    </Card>
  );
}
