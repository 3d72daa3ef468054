import { t } from "../language";

/** A defect's `unsafe`, as "yes" or "no". Neither is chosen beforehand. */
export function SafeOrNot() {
  const choice = (value: string, tone: string, label: string, meaning: string) => (
    <label class={`check notice tone-${tone}`}>
      <input type="radio" name="unsafe" value={value} required />
      <span>
        <b>{label}</b>
        <br />
        {meaning}
      </span>
    </label>
  );
  return (
    <fieldset class="stack tight" aria-label={t("Is it safe to use?")}>
      {choice("no", "plain", t("Safe to use"), t("Work goes on until it is mended."))}
      {choice("yes", "bad", t("Unsafe"), t("The lorry is off until it is signed off."))}
    </fieldset>
  );
}
