import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Button } from './button.tsx';

/** Text to copy. Without TLS a page has no clipboard, so the text is then only selected. */
export function Secret({ label, text }: { label: string; text: string }): VNode {
  const element = useRef<HTMLElement>(null);
  const [outcome, setOutcome] = useState('Copy');
  async function copy(): Promise<void> {
    getSelection()?.selectAllChildren(element.current as HTMLElement);
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('Copied');
    } catch {
      setOutcome('Selected');
    }
  }
  return (
    <fieldset class="field">
      <legend>{label}</legend>
      <div class="secret">
        <code ref={element}>{text}</code>
        <Button onClick={copy}>{outcome}</Button>
      </div>
    </fieldset>
  );
}
