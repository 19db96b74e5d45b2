/**
 * The client, remote access, and repositories on disk.
 *
 * @module libsvn
 */
export * from './client';
export * from './errors';
export * from './ra';
export * from './repos';
export type * from './types';
