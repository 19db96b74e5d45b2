/**
 * Commit mail, and mail of uncommitted changes.
 *
 * @module libsvn/notify
 */
export type { Attachment, Mail } from './mail/message';
export type { MailOptions, OneOrMany } from './mail/options';
export { Notifier } from './notifier';
export { escapeHtml } from './render/escape';
export { type Review, type ReviewOptions, sendForReview } from './review';
export type {
  Commit,
  Filter,
  Handler,
  HandlerContext,
  Markup,
  NotifierOptions,
  NotifyContext,
  PartFilter,
  Pattern,
} from './types';
