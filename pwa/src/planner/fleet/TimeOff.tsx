import { useState } from "preact/hooks";
import { api, type Model, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import {
  addDays,
  dayOf,
  dayText,
  instantAt,
  momentText,
  now,
  timeText,
  today,
} from "../../shared/time";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { type Choice, Field, SelectField } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Empty } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import type { FleetData } from "./fleetData";
import { OwnerField, ownerOf, ownerText } from "./Owner";
import { ListTools, RecordDialog, RecordTable } from "./Records";

type Off = Model["TimeOffView"];

const reasons = (): Choice[] => [
  ["leave", t("Leave")],
  ["workshop", t("Workshop")],
  ["breakdown", t("Breakdown")],
  ["stop work", t("Stop work")],
];
const usualReason = (reason: string) => reasons().find(([value]) => value === reason)?.[1];

/** As people say it: leave that ends at midnight ends on the day before, with no time. */
function endOf({ end }: Off): [day: string, time: string] {
  return timeText(end) === "00:00" ? [addDays(dayOf(end), -1), ""] : [dayOf(end), timeText(end)];
}

function untilText(off: Off): string {
  const [day, time] = endOf(off);
  return `${dayText(day)} ${time}`.trim();
}

function fromText({ start }: Off): string {
  return timeText(start) === "00:00" ? dayText(dayOf(start)) : momentText(start);
}

export function TimeOff({ fleet }: { fleet: FleetData }) {
  const [date, setDate] = useDay();
  const [open, setOpen] = useState<Off | null>();
  const live = useLive(
    () => readAll((cursor) => api.GET("/api/v1/time-off", { params: { query: { date, cursor } } })),
    [date],
    ["fleet"],
  );
  const isNow = (off: Off) => Date.parse(off.start) <= now() && now() < Date.parse(off.end);
  return (
    <>
      <ListTools
        add={t("Add time off")}
        onAdd={() => setOpen(null)}
        download={`/fleet-lists?list=time-off&date=${date}`}
      >
        <DayPicker day={date} onChange={setDate} />
      </ListTools>
      <Loaded live={live}>
        {(rows) =>
          rows.length ? (
            <RecordTable
              rows={rows}
              heading={t("Lorry or driver")}
              name={ownerText}
              mark={(off) => isNow(off) && t("Off now")}
              columns={[
                { label: t("Reason"), cell: (off) => usualReason(off.reason) ?? off.reason },
                { label: t("First day"), cell: fromText },
                { label: t("Last day"), cell: untilText },
              ]}
              open={setOpen}
            />
          ) : (
            <Empty icon="clock" title={t("No time off from this day on")}>
              <p>{t("Add leave or workshop time, and no job is planned in it.")}</p>
            </Empty>
          )
        }
      </Loaded>
      {open !== undefined && (
        <TimeOffDialog off={open} fleet={fleet} onClose={() => setOpen(undefined)} />
      )}
    </>
  );
}

function TimeOffDialog(props: { off: Off | null; fleet: FleetData; onClose: () => void }) {
  const { off, fleet, onClose } = props;
  const params = { path: { time_off_id: off?.id ?? 0 } };
  const [lastDay, endTime] = off ? endOf(off) : ["", ""];
  const startTime = off && timeText(off.start).replace("00:00", "");
  const own: Choice[] = off && !usualReason(off.reason) ? [[off.reason, off.reason]] : [];
  const days = { type: "date", min: "2000-01-01", max: "2099-12-30" } as const;
  const save = (values: Values) => {
    const last = values.optional("end") ?? values.text("start");
    const until = values.optional("end_time");
    const body = {
      ...ownerOf(values),
      reason: values.text("reason"),
      start: instantAt(values.text("start"), values.optional("start_time") ?? "00:00"),
      end: until ? instantAt(last, until) : instantAt(addDays(last, 1)),
    };
    return off
      ? api.PUT("/api/v1/time-off/{time_off_id}", { params, body })
      : api.POST("/api/v1/time-off", { body });
  };
  const removal = off && {
    warning: t("Jobs can then be planned in this time again."),
    run: () => api.DELETE("/api/v1/time-off/{time_off_id}", { params }),
  };
  return (
    <RecordDialog
      title={off ? t("Time off") : t("Add time off")}
      onClose={onClose}
      save={save}
      removal={removal ?? undefined}
    >
      <div class="columns">
        <OwnerField fleet={fleet} of={off} orFleet />
        <SelectField
          name="reason"
          label={t("Reason")}
          value={off?.reason}
          choices={[...reasons(), ...own]}
        />
      </div>
      <div class="columns">
        <Field
          name="start"
          label={t("First day")}
          value={off ? dayOf(off.start) : today()}
          required
          {...days}
        />
        <Field name="start_time" label={t("From (time)")} type="time" value={startTime} />
      </div>
      <div class="columns">
        <Field name="end" label={t("Last day")} value={lastDay} {...days} />
        <Field name="end_time" label={t("Until (time)")} type="time" value={endTime} />
      </div>
      <small class="muted">
        {t("Leave the times blank for whole days, and the last day blank for one day.")}
      </small>
    </RecordDialog>
  );
}
