import { recall, remember, Store } from "./store";

export type Language = "en" | "zh-Hant";
export const LANGUAGES: [Language, string][] = [
  ["en", "English"],
  ["zh-Hant", "繁體中文"],
];

const ofDevice: Language = /^(zh|yue)/i.test(navigator.language) ? "zh-Hant" : "en";
export const language = new Store<Language>(recall<Language>("language") ?? ofDevice);
let catalogue: Record<string, string> = {};
let latest = language.value;

export async function loadLanguage(wanted: Language = latest): Promise<void> {
  latest = wanted;
  try {
    const loaded =
      wanted === "en" ? {} : (await import("../../../backend/locales/zh-Hant.json")).default;
    if (latest !== wanted) return;
    catalogue = loaded;
  } catch {
    // With no signal and no stored catalogue, English is better than no screen.
    return;
  }
  remember("language", wanted);
  document.documentElement.lang = wanted;
  language.set(wanted);
}

/** The English is the key into the catalogue, so it must be a literal. */
export function t(english: string, values: Record<string, string | number> = {}): string {
  const template = catalogue[english] ?? english;
  return template.replace(/\{(\w+)\}/g, (mark, name) => String(values[name] ?? mark));
}

export function locale(): string {
  return language.value === "en" ? "en-HK" : "zh-Hant-HK";
}
