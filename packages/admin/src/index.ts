export * from './app.ts';
export * from './authenticate.ts';
export * from './openapi.ts';
export type { Route } from './route.ts';
export * from './routes/cluster.ts';
export { definitionRoutes } from './routes/definitions.ts';
export * from './routes/events.ts';
export * from './routes/health.ts';
export * from './routes/reload.ts';
