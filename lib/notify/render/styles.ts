const MONO = 'Menlo,Consolas,monospace';
const WRAP = 'white-space:pre-wrap;overflow-wrap:anywhere';
const BORDER = '1px solid #d5dae1';

/** The style of HTML mail, as selectors and their declarations. Those that repeat in a diff are kept short. */
export const STYLES: readonly (readonly [string, string])[] = [
  ['body', 'margin:0;padding:12px;background:#fff'],
  ['#msg', 'font:14px/1.5 -apple-system,Segoe UI,Helvetica,Arial,sans-serif;color:#1d2530;overflow-wrap:anywhere'],
  ['#header', `margin:0 0 12px;padding:0 0 8px;border-bottom:${BORDER};color:#525d6b`],
  ['#footer', `margin:16px 0 0;padding:8px 0 0;border-top:${BORDER};color:#525d6b`],
  ['h3', 'margin:16px 0 6px;font-size:14px'],
  ['.meta', 'border-collapse:collapse;font-size:14px'],
  [
    '.meta th',
    'padding:1px 16px 1px 0;text-align:left;vertical-align:top;white-space:nowrap;font-weight:normal;color:#525d6b',
  ],
  ['.meta td', 'padding:1px 0'],
  ['#logmsg', 'padding:4px 12px;border-left:3px solid #5b7fb5;background:#f4f6f9'],
  ['#logmsg p', 'margin:6px 0'],
  ['#logmsg h1', 'margin:8px 0;font-size:18px'],
  ['#logmsg h2', 'margin:8px 0;font-size:16px'],
  ['#logmsg pre', `margin:6px 0;font:13px/1.5 ${MONO};${WRAP}`],
  ['#logmsg code', `font:13px ${MONO}`],
  ['#logmsg blockquote', 'margin:6px 0;padding:0 0 0 10px;border-left:3px solid #d5dae1;color:#525d6b'],
  ['#logmsg table', 'margin:6px 0;border-collapse:collapse'],
  ['#logmsg th', `padding:2px 8px;border:${BORDER}`],
  ['#logmsg td', `padding:2px 8px;border:${BORDER}`],
  ['.paths', `margin:0;padding:0 0 0 20px;font:13px/1.6 ${MONO}`],
  ['.plain', `margin:8px 0;font:12px/1.5 ${MONO};${WRAP}`],
  ['.file', `margin:0 0 12px;border:${BORDER}`],
  ['.file h4', 'margin:0;padding:6px 8px;font-size:13px;background:#eceff4'],
  ['.file small', 'font-weight:normal;color:#525d6b'],
  ['.diff', `margin:0;font:12px/1.5 ${MONO};tab-size:4;${WRAP}`],
  ['.diff span', 'display:block;padding:0 8px'],
  ['.diff ins', 'display:block;padding:0 8px;background:#dff7e3;text-decoration:none'],
  ['.diff del', 'display:block;padding:0 8px;background:#fde4e2;text-decoration:none'],
  ['.diff .lines', 'background:#eaf2fd;color:#3d5a85'],
  ['.diff .info', 'color:#525d6b'],
];
