/**
 * Commit mail, and mail of uncommitted changes.
 *
 * @module libsvn/notify
 */
export type { Attachment, Mail } from './mail/message';
export { Notifier } from './notifier';
export type { MailOptions, NotifierOptions, OneOrMany, Pattern } from './options';
export type { Commit, Filter, Handler, HandlerContext, Markup, NotifyContext, PartFilter } from './plugins';
export { escapeHtml } from './render/escape';
export { type Review, type ReviewOptions, sendForReview } from './review';
