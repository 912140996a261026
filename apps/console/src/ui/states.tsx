import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Loaded } from '../lib/load.ts';
import { SharedState, useShared } from '../lib/shared-state.ts';
import { Button } from './button.tsx';
import { Icon, type IconName } from './icon.tsx';
import type { Parent } from './layout.tsx';
import type { Tone } from './marks.tsx';

export function Notice({ tone = 'bad', children }: Parent & { tone?: Tone }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}

export function Empty({ icon, title, children }: Parent & { icon: IconName; title: string }): VNode {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export const Loading = (): VNode => <div class="loading" role="status" aria-label="Loading" />;

/** Shows a spinner, an error or the data. After an error, the last data stays visible. */
export function Await<Data>(props: { on: Loaded<Data>; children(data: Data): ComponentChildren }): VNode {
  const { data, error, reload } = props.on;
  return (
    <>
      {error && (
        <Notice tone={data ? 'warn' : 'bad'}>
          <span>
            {error.message}.{data && ' This is the last that was seen.'}
          </span>
          <Button onClick={reload}>Try again</Button>
        </Notice>
      )}
      {data === undefined ? !error && <Loading /> : props.children(data)}
    </>
  );
}

/** In place of a list's rows. `children` say what belongs in it, unless a search has emptied it. */
export function EmptyList({
  icon,
  noun,
  search,
  children,
}: Parent & { icon: IconName; noun: string; search: string }): VNode {
  return (
    <Empty icon={icon} title={search ? `No ${noun} matches` : `No ${noun}s yet`}>
      {!search && <p>{children}</p>}
    </Empty>
  );
}

const TOAST_MS = 5000;
const toast = new SharedState<readonly string[]>([]);

/** Confirms a change. A toast with warnings stays until it is dismissed. */
export function showToast(text: string, result: { warnings?: readonly string[] } = {}): void {
  toast.value = [text, ...(result.warnings ?? [])];
}

function dismiss(): void {
  toast.value = [];
}

export function Toast(): VNode {
  const lines = useShared(toast);
  useEffect(() => {
    const timer = lines.length === 1 ? setTimeout(dismiss, TOAST_MS) : undefined;
    return () => clearTimeout(timer);
  }, [lines]);
  return (
    <div role="status">
      {lines.length > 0 && (
        <div class="toast">
          <span>{lines.join('\n')}</span>
          <button type="button" class="quiet" aria-label="Dismiss" onClick={dismiss}>
            <Icon name="close" />
          </button>
        </div>
      )}
    </div>
  );
}
