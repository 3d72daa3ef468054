import { useState } from "preact/hooks";
import type { Lorry } from "../../planner/fleet/fleetData";
import { api, type Model, newId } from "../../shared/api";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { type Choice, Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import type { Period } from "../../shared/ui/PeriodPicker";

type Change = Model["FleetChangeView"];
const MOST_CHANGES = 5;

interface Props {
  period: Period;
  lorries: Lorry[];
  /** What the last replay tried. */
  last?: Change[];
  onStart: () => void;
}

export function ReplayForm({ period, lorries, last, onStart }: Props) {
  const [rows, setRows] = useState<(Partial<Change> & { key: string })[]>(() =>
    (last ?? [{}]).map((change) => ({ ...change, key: newId() })),
  );
  const kinds: Choice[] = [
    ["one-more", t("One more like")],
    ["one-fewer", t("Do without")],
  ];
  const choices = [...lorries]
    .sort((a, b) => +b.active - +a.active || b.ton_metres - a.ton_metres)
    .map((lorry): Choice => [lorry.id, lorryText(lorry)]);
  const start = async (values: Values) => {
    const changes = rows.map((_, place) => ({
      kind: values.text(`changes.${place}.kind`) as Change["kind"],
      lorry_id: Number(values.text(`changes.${place}.lorry_id`)),
      monthly_cost: values.optional(`changes.${place}.monthly_cost`),
    }));
    await api.POST("/api/v1/fleet-replay", { body: { ...period, changes } });
    onStart();
  };
  return (
    <div class="card no-print">
      <Form action={t("Replay the period")} submit={start}>
        <p class="muted">
          {t(
            "Each past day is planned again with one lorry more or fewer, to see what that does to the hire cost. A lorry's monthly cost should include its driver.",
          )}
        </p>
        {rows.map((row, place) => (
          <div key={row.key} class="fleet-change">
            <SelectField
              name={`changes.${place}.kind`}
              label={t("What if")}
              value={row.kind}
              choices={kinds}
            />
            <SelectField
              name={`changes.${place}.lorry_id`}
              label={t("Lorry")}
              value={row.lorry_id}
              choices={choices}
            />
            <Field
              name={`changes.${place}.monthly_cost`}
              label={t("Its cost a month")}
              value={row.monthly_cost}
              inputMode="decimal"
            />
            {rows.length > 1 && (
              <button
                type="button"
                class="button quiet"
                aria-label={t("Remove")}
                onClick={() => setRows(rows.filter((other) => other !== row))}
              >
                <Icon name="close" />
              </button>
            )}
          </div>
        ))}
        {rows.length < MOST_CHANGES && (
          <div class="row">
            <Action look="quiet" run={() => setRows([...rows, { key: newId() }])}>
              <Icon name="plus" />
              {t("Compare another")}
            </Action>
          </div>
        )}
      </Form>
    </div>
  );
}

function lorryText({ plate, ton_metres, reach_m, active }: Lorry): string {
  const crane = t("{size} t·m", { size: numberText(ton_metres) });
  const reach = reach_m && t("{length} m", { length: numberText(reach_m) });
  return [plate, crane, reach, !active && t("Retired")].filter(Boolean).join(" · ");
}
