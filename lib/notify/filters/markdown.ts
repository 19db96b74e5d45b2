import MarkdownIt from 'markdown-it';
import { withoutByteOrderMark } from '../encodings';
import { isSafeUrl } from '../links';
import type { Filter } from '../types';

/** Shows the log message as Markdown in HTML mail. A committer's own HTML stays text. */
export const markdown: Filter = {
  logMessage(lines, { contentType }) {
    if (contentType !== 'text/html') return lines;
    // An image would tell its host who reads the mail, so it becomes a link.
    const parser = new MarkdownIt({ html: false }).disable('image');
    parser.validateLink = isSafeUrl;
    return { html: parser.render(withoutByteOrderMark(lines.join('\n'))) };
  },
};
