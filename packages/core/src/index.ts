export * from './clock.ts';
export * from './errors/index.ts';
export * from './events.ts';
export * from './exchange.ts';
export * from './json.ts';
export * from './logger.ts';
export * from './validate.ts';
