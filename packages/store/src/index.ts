export * from './digest.ts';
export * from './port.ts';
