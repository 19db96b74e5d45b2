export * from './client';
export * from './errors';
export * from './repos';
export type * from './types';
