import { useState } from "preact/hooks";
import { ApiError, api, HOLDS_SHOWN, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { addDays, dayText, instantAt, now, timeText, today } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { type Choice, Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { toast } from "../../shared/ui/Toasts";
import { type Day, onDay, refresh } from "./day";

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
  const [days, setDays] = useState(1);
  const stopping = kind === "stop work";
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
  const stop = async (body: Trouble) => {
    if (Date.parse(body.end) <= now())
      throw new ApiError(422, "invalid", "", { end: t("That time has passed.") });
    const request = { ...onDay(board.day), body, headers: HOLDS_SHOWN };
    await api.POST("/api/v1/days/{day}/trouble", request);
    refresh();
    toast(t("The stop is saved. Those whom it holds are being told."));
    onClose();
  };
  const submit = (values: Values) => {
    const instant = (name: string) =>
      instantAt(values.text(name).slice(0, 10), values.text(name).slice(11, 16));
    const [start, end] = [instant("start"), instant("end")];
    if (end <= start)
      throw new ApiError(422, "invalid", "", { end: t("Must be after the start.") });
    const whose = { lorry_id: values.number("lorry_id"), driver_id: values.number("driver_id") };
    return (stopping ? stop : preview)({ kind, ...whose, start, end });
  };
  const from = `${board.day}T${board.day === today() ? timeText(now()) : "00:00"}`;
  const until = `${addDays(board.day, stopping ? days : 1)}T00:00`;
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
      <Form action={stopping ? t("Stop all work") : t("Preview the new plan")} submit={submit}>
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
        {stopping && (
          <fieldset class="stop-days">
            <legend>{t("To the end of")}</legend>
            <div class="board-views">
              {[1, 2, 3].map((count) => (
                <button
                  key={count}
                  type="button"
                  class="button"
                  aria-pressed={days === count}
                  onClick={() => setDays(count)}
                >
                  {dayText(addDays(board.day, count - 1))}
                </button>
              ))}
            </div>
          </fieldset>
        )}
        <div class="columns" style={{ "--column": "210px" }}>
          <Field name="start" label={t("From")} value={from} {...time} />
          <Field key={until} name="end" label={t("Until")} value={until} {...time} />
        </div>
        <p class="muted">
          {stopping
            ? t(
                "Every job in this time goes on hold at once, subcontractors’ too, and keeps its lorry. Open offers are withdrawn.",
              )
            : t("Nothing is saved or sent until you apply the preview.")}
        </p>
      </Form>
    </Dialog>
  );
}
