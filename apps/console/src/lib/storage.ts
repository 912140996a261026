// A browser may forbid storage. Nothing is then remembered.

type Area = 'localStorage' | 'sessionStorage';

export function recall(name: string, area: Area = 'localStorage'): string {
  try {
    return window[area].getItem(name) ?? '';
  } catch {
    return '';
  }
}

export function store(name: string, value: string, area: Area = 'localStorage'): void {
  try {
    window[area].setItem(name, value);
  } catch {}
}
