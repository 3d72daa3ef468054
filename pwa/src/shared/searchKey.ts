const PLAIN: Record<string, string> = {
  ø: "o",
  ł: "l",
  đ: "d",
  ħ: "h",
  ı: "i",
  æ: "ae",
  œ: "oe",
  ß: "ss",
};

/** Blind to case, spaces, full-width letters and accents, as the server's search is. */
export function searchKey(text: string): string {
  const bare = text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\s|[\u0300-\u036f]/g, "");
  return bare.normalize("NFC").replace(/[øłđħıæœß]/g, (letter) => PLAIN[letter] ?? letter);
}

/** Whether a search finds it where a browser's own list, which minds accents, may not. */
export function foundOnlyWithoutAccents(text: string, typed: string): boolean {
  const sought = searchKey(typed);
  const listed = text.toLowerCase().includes(typed.trim().toLowerCase());
  return sought.length > 1 && !listed && searchKey(text).includes(sought);
}
