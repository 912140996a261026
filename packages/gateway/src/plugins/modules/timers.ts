// A plugin's timers end with it. Otherwise one `setInterval` would keep every edit of a plugin alive, and running.
import { promisify } from 'node:util';

type Callback = (...args: unknown[]) => unknown;
type Start = (callback: Callback, ms?: number, ...args: unknown[]) => NodeJS.Timeout;

/** The timers of a module, or of one call of its setup. A timer refers only to this, so `close` frees the rest. */
export class TimerOwner {
  #callbacks: WeakMap<NodeJS.Timeout, () => void> | undefined = new WeakMap();

  start(native: typeof setInterval, ms: number | undefined, callback: () => void): NodeJS.Timeout {
    const timer: NodeJS.Timeout = native(() => this.#fire(timer), ms);
    this.#callbacks?.set(timer, callback);
    return timer;
  }

  close(): void {
    this.#callbacks = undefined;
  }

  #fire(timer: NodeJS.Timeout): void {
    if (this.#callbacks) this.#callbacks.get(timer)?.();
    else clearInterval(timer);
  }
}

export class ModuleTimers {
  readonly own = new TimerOwner();
  /** In place of the process's own. */
  readonly globals = {
    setTimeout: Object.assign(this.#starter(setTimeout), { [promisify.custom]: promisify(setTimeout) }),
    setInterval: this.#starter(setInterval),
  };
  readonly #onError: (error: unknown) => void;
  #current = this.own;

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  /** The timers that `work` starts before it returns are the owner's, and so are those that they start. */
  within<Result>(owner: TimerOwner, work: () => Result): Result {
    const before = this.#current;
    this.#current = owner;
    try {
      return work();
    } finally {
      this.#current = before;
    }
  }

  #starter(native: typeof setInterval): Start {
    return (callback, ms, ...args) => {
      const owner = this.#current;
      return owner.start(native, ms, () => {
        try {
          const result = this.within(owner, () => callback(...args));
          if (result instanceof Promise) result.catch(this.#onError);
        } catch (error) {
          this.#onError(error);
        }
      });
    };
  }
}
