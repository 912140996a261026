// Preloaded into a node: each SIGUSR2 makes its wall clock jump, an hour ahead and then an hour behind.
const HOUR = 3_600_000;
const TrueDate = Date;
let skew = 0;

process.on('SIGUSR2', () => {
  skew = skew > 0 ? -HOUR : HOUR;
});

const now = () => TrueDate.now() + skew;
globalThis.Date = new Proxy(TrueDate, {
  construct: (target, words, newTarget) => Reflect.construct(target, words.length > 0 ? words : [now()], newTarget),
  get: (target, name) => (name === 'now' ? now : target[name]),
});
