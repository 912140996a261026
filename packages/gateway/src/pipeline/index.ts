// What a feature needs of the pipeline.
export * from './context.ts';
export * from './feature.ts';
export * from './fields.ts';
export * from './first-use.ts';
export * from './results.ts';
export * from './subrequest.ts';
