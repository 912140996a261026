import { useLayoutEffect, useReducer } from 'preact/hooks';

/** A value that outlives the components which show it. */
export class SharedState<Value> {
  #value: Value;
  readonly #listeners = new Set<() => void>();

  constructor(value: Value) {
    this.#value = value;
  }

  get value(): Value {
    return this.#value;
  }

  set value(value: Value) {
    if (value === this.#value) return;
    this.#value = value;
    for (const listener of [...this.#listeners]) listener();
  }

  listen(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}

export function useShared<Value>(state: SharedState<Value>): Value {
  const [, render] = useReducer<number, void>((count) => count + 1, 0);
  const { value } = state;
  useLayoutEffect(() => {
    if (state.value !== value) render();
    return state.listen(render);
  }, [state]);
  return value;
}
