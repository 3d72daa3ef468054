import { t } from "../../shared/language";
import type { Tone } from "../../shared/ui/Text";
import type { Day } from "./day";
import type { Only } from "./narrowing";

const FIGURES: [Only, Tone, () => string][] = [
  ["uncovered", "bad", () => t("Uncovered")],
  ["late", "bad", () => t("Late")],
  ["on_site", "moving", () => t("On site")],
  ["free", "good", () => t("Free")],
];

/** The day at a glance. Pressing a figure narrows the board to what it counts. */
export function Strip(props: { board: Day; only?: Only; choose: (only?: Only) => void }) {
  const { board, only, choose } = props;
  return (
    <div class="strip">
      {FIGURES.map(([name, tone, label]) => {
        const count = board.strip[name].length;
        return (
          <button
            key={name}
            type="button"
            class={`button tone-${count ? tone : "plain"}`}
            aria-pressed={only === name}
            onClick={() => choose(only === name ? undefined : name)}
          >
            <b>{count}</b> {label()}
          </button>
        );
      })}
    </div>
  );
}
