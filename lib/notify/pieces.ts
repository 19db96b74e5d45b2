const PIECE_LENGTH = 65_536;

/** A text in short pieces. A replacement in a long one would hold an object for each match until the last is found. */
export function* piecesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length; start += PIECE_LENGTH) yield text.slice(start, start + PIECE_LENGTH);
}
