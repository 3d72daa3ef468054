import { t } from "../language";
import { RadioCard } from "./RadioCard";

/** A defect's `unsafe`, as "yes" or "no". Neither is chosen beforehand. */
export function SafeOrNot() {
  return (
    <fieldset class="stack tight" aria-label={t("Is it safe to use?")}>
      <RadioCard
        name="unsafe"
        value="no"
        label={t("Safe to use")}
        meaning={t("Work goes on until it is mended.")}
      />
      <RadioCard
        name="unsafe"
        value="yes"
        tone="bad"
        label={t("Unsafe")}
        meaning={t("The lorry is off until it is signed off.")}
      />
    </fieldset>
  );
}
