export * from './client';
export * from './errors';
export * from './ra';
export * from './repos';
export type * from './types';
