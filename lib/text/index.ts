export {
  type DiffTextOptions,
  diffText,
  type MergedText,
  type MergeTextOptions,
  mergeText,
} from './diff';
export {
  diffMergeinfo,
  formatMergeinfo,
  intersectMergeinfo,
  type MergeinfoCompareOptions,
  type MergeinfoDiff,
  type MergeinfoInput,
  mergeMergeinfo,
  removeMergeinfo,
} from './mergeinfo';
