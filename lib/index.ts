/**
 * The client, remote access, repositories on disk, and tools for text and mergeinfo.
 *
 * @module libsvn
 */
export * from './client';
export * from './errors';
export * from './ra';
export * from './repos';
export * from './repos/authz';
export * from './repos/dump-parser';
export type * from './repos/dump-records';
export * from './text';
export type * from './types';
