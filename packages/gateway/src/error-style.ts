export type ErrorStyle = 'standard' | 'tyk';
