import { useContext } from "preact/hooks";
import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { FieldFaults } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";

type Objective = NonNullable<Model["PlanningSettings"]["objectives"]>[number];

const LAST: Objective[] = ["stability", "kept", "experience", "fit"];
const HAPPIEST: Objective[] = ["priority", "satisfaction", "cost", ...LAST];
const CHEAPEST: Objective[] = ["priority", "cost", "stability", "satisfaction", ...LAST.slice(1)];

function nameOf(objective: Objective): string {
  return {
    priority: t("Keep priority orders"),
    cost: t("Lowest subcontracting cost"),
    stability: t("Fewest changes"),
    satisfaction: t("Send customers their usual crew"),
    kept: t("Most jobs kept"),
    experience: t("Most experienced crew"),
    fit: t("Closest fit of lorry to job"),
  }[objective];
}

interface Props {
  chosen: Objective[];
  onChange: (chosen: Objective[]) => void;
}

export function Objectives({ chosen, onChange }: Props) {
  const fault = useContext(FieldFaults).objectives;
  const leftOut = CHEAPEST.filter((objective) => !chosen.includes(objective));
  const without = (objective: Objective) => chosen.filter((other) => other !== objective);
  const preset = (order: Objective[], label: string) => (
    <button
      type="button"
      class="button"
      aria-pressed={order.join() === chosen.join()}
      onClick={() => onChange(order)}
    >
      {label}
    </button>
  );
  const mover = (objective: Objective, to: number, way: "up" | "down") => {
    const name = nameOf(objective);
    const others = without(objective);
    return (
      <button
        type="button"
        class={`button quiet ${way}`}
        aria-label={
          way === "up" ? t("Move up: {name}", { name }) : t("Move down: {name}", { name })
        }
        disabled={!chosen.includes(objective) || to < 0 || to >= chosen.length}
        onClick={() => onChange([...others.slice(0, to), objective, ...others.slice(to)])}
      >
        <Icon name="back" />
      </button>
    );
  };
  return (
    <fieldset name="objectives" class="card stack" aria-label={t("Objectives")}>
      <h2>{t("Objectives")}</h2>
      <small class="muted">
        {t("Taken strictly in order: a lower one only settles ties in those above it.")}
      </small>
      <div class="row">
        {preset(CHEAPEST, t("Lowest cost"))}
        {preset(HAPPIEST, t("Happiest customers"))}
      </div>
      <ol class="objectives">
        {[...chosen, ...leftOut].map((objective, index) => {
          const used = index < chosen.length;
          return (
            <li key={objective}>
              <span class="muted">{used ? index + 1 : "–"}</span>
              <label class="check">
                <input
                  type="checkbox"
                  checked={used}
                  onChange={() => onChange(used ? without(objective) : [...chosen, objective])}
                />
                {nameOf(objective)}
              </label>
              {mover(objective, index - 1, "up")}
              {mover(objective, index + 1, "down")}
            </li>
          );
        })}
      </ol>
      {fault && <small class="fault">{fault}</small>}
    </fieldset>
  );
}
