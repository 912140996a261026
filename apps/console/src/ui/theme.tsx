import type { VNode } from 'preact';
import { recall, store } from '../lib/storage.ts';
import { IconButton } from './button.tsx';

const STORED = 'conclave.theme';
const { dataset } = document.documentElement;

dataset.theme = recall(STORED);

function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const wanted = (dataset.theme || system) === 'dark' ? 'light' : 'dark';
  const choice = wanted === system ? '' : wanted;
  dataset.theme = choice;
  store(STORED, choice);
}

export function ThemeButton(): VNode {
  return <IconButton icon="theme" label="Switch light and dark" onClick={switchTheme} />;
}
