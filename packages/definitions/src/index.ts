export * from './classic/index.ts';
export * from './model/index.ts';
