import type { Repository } from '../repos';
import type { Target } from '../types';

/** `Repository.open`. The class is loaded only now, since most hooks need only their transaction. */
export const openRepository = (path: Target): Repository =>
  (require('../repos') as typeof import('../repos')).Repository.open(path);
