import { useState } from "preact/hooks";
import { ApiError, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { addDays, instantAt, now, timeText, today } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { type Choice, Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import type { Day } from "./day";

export type Trouble = Model["Trouble"];
export type TroubleKind = Trouble["kind"];

interface Props {
  board: Day;
  kind: TroubleKind;
  lorryId?: number | null;
  preview: (trouble: Trouble) => void;
  onClose: () => void;
}

export function TroubleDialog({ board, lorryId, preview, onClose, ...first }: Props) {
  const [kind, setKind] = useState(first.kind);
  const kinds: [TroubleKind, string][] = [
    ["breakdown", t("Lorry broke down")],
    ["leave", t("Driver off")],
    ["stop work", t("Stop work")],
  ];
  const byName = (a: Choice, b: Choice) => a[1].localeCompare(b[1]);
  const lorries = board.lorries.map(
    ({ id, plate, driver }): Choice => [id, driver ? `${plate} · ${driver}` : plate],
  );
  const drivers = board.lorries.flatMap(({ driver_id, driver, plate }): Choice[] =>
    driver_id ? [[driver_id, `${driver} · ${plate}`]] : [],
  );
  const submit = (values: Values) => {
    const instant = (name: string) =>
      instantAt(values.text(name).slice(0, 10), values.text(name).slice(11, 16));
    const [start, end] = [instant("start"), instant("end")];
    if (end <= start)
      throw new ApiError(422, "invalid", "", { end: t("Must be after the start.") });
    const whose = { lorry_id: values.number("lorry_id"), driver_id: values.number("driver_id") };
    preview({ kind, ...whose, start, end });
  };
  const from = `${board.day}T${board.day === today() ? timeText(now()) : "00:00"}`;
  const time = { type: "datetime-local", required: true, max: "2099-12-31T23:59" } as const;
  const who = { blank: t("Choose…"), required: true };
  return (
    <Dialog title={t("What has happened?")} onClose={onClose}>
      <div class="board-views">
        {kinds.map(([value, label]) => (
          <button
            key={value}
            type="button"
            class="button"
            aria-pressed={kind === value}
            onClick={() => setKind(value)}
          >
            {label}
          </button>
        ))}
      </div>
      <Form action={t("Preview the new plan")} submit={submit}>
        {kind === "breakdown" && (
          <SelectField
            name="lorry_id"
            label={t("Lorry")}
            choices={lorries.sort(byName)}
            value={lorryId}
            {...who}
          />
        )}
        {kind === "leave" && (
          <SelectField
            name="driver_id"
            label={t("Driver")}
            choices={drivers.sort(byName)}
            {...who}
          />
        )}
        {kind === "stop work" && <p>{t("The whole fleet stops, as in a typhoon.")}</p>}
        <div class="columns" style={{ "--column": "210px" }}>
          <Field name="start" label={t("From")} value={from} {...time} />
          <Field name="end" label={t("Until")} value={`${addDays(board.day, 1)}T00:00`} {...time} />
        </div>
        <p class="muted">{t("Nothing is saved or sent until you apply the preview.")}</p>
      </Form>
    </Dialog>
  );
}
