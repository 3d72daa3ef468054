import { LANGUAGES, language } from "../language";
import { chooseLanguage } from "../session";
import { Action } from "./Action";

export function LanguageSwitch() {
  return (
    <>
      {LANGUAGES.filter(([tag]) => tag !== language.value).map(([tag, name]) => (
        <Action key={tag} run={() => chooseLanguage(tag)}>
          <span lang={tag}>{name}</span>
        </Action>
      ))}
    </>
  );
}
