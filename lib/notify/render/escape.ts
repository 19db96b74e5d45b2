import { refuse } from '../../core/checks';
import { piecesOf } from '../pieces';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const CHARACTERS = new Map(Object.entries(ENTITIES).map(([character, entity]) => [entity, character]));

/** Makes text safe to put in HTML, between tags or in a quoted attribute. */
export function escapeHtml(text: string): string {
  if (typeof text !== 'string') refuse('text', 'a string', text);
  let html = '';
  for (const piece of piecesOf(text)) html += piece.replace(/[&<>"']/g, (character) => ENTITIES[character] as string);
  return html;
}

/** Undoes `escapeHtml`. */
export const unescapeHtml = (html: string): string =>
  html.replace(/&#?\w+;/g, (entity) => CHARACTERS.get(entity) ?? entity);

/** A link around markup, or only the markup if there is no URL. */
export const link = (url: string | null | undefined, html: string): string =>
  url ? `<a href="${escapeHtml(url)}">${html}</a>` : html;
