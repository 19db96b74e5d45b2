/** One instruction of a `DeltaWindow`: append `length` bytes, found at `offset`, to the target. */
export interface DeltaOp {
  /** Where they are: in the window's view of the source, in what it has made so far, or in its `newData`. */
  action: 'source' | 'target' | 'new';
  offset: number;
  length: number;
}

/** How to make the next `targetLength` bytes of a file from a part of its old content: `svn_txdelta_window_t`. */
export interface DeltaWindow {
  sourceOffset: number;
  sourceLength: number;
  targetLength: number;
  ops: DeltaOp[];
  newData: Buffer;
}
