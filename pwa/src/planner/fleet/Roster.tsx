import { useState } from "preact/hooks";
import { api, type Model, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { dayText, timeText } from "../../shared/time";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { Downloads } from "../../shared/ui/Downloads";
import { Field, SelectField } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { driverText, type FleetData } from "./fleetData";
import { ListTools, RecordDialog, RecordTable } from "./Records";

type StandIn = Model["StandInView"];
type Row = Model["RosterRow"];

function driverOf({ driver, standing_driver }: Row) {
  if (!driver) return <Badge tone="warn">{t("No driver")}</Badge>;
  if (driver.id === standing_driver?.id) return driver.label;
  return (
    <span>
      {driver.label} <Badge tone="info">{t("Stand-in")}</Badge>
    </span>
  );
}

function absencesOf({ absences }: Row) {
  const texts = absences.map(({ start, end, reason }) => {
    const span = `${timeText(start)}–${timeText(end).replace("00:00", "24:00")}`;
    const when = span === "00:00–24:00" ? t("All day") : span;
    return t("{when}: {reason}", { when, reason });
  });
  return (
    texts.length > 0 && (
      <span class="row">
        {texts.map((text) => (
          <Badge key={text} tone="warn">
            {text}
          </Badge>
        ))}
      </span>
    )
  );
}

export function Roster({ fleet }: { fleet: FleetData }) {
  const [date, setDate] = useDay();
  const [open, setOpen] = useState<Partial<StandIn>>();
  const load = () => {
    const from = (cursor?: string) => ({ params: { query: { date, cursor } } });
    return Promise.all([
      readAll((cursor) => api.GET("/api/v1/roster", from(cursor))),
      readAll((cursor) => api.GET("/api/v1/stand-ins", from(cursor))),
    ]);
  };
  const live = useLive(load, [date], ["fleet"]);
  const openLorry = ({ lorry }: Row) => {
    const present = live.data?.[1].find((s) => s.lorry.id === lorry.id && s.first_day <= date);
    setOpen(present ?? { lorry });
  };
  return (
    <>
      <ListTools add={t("Add a stand-in")} onAdd={() => setOpen({})}>
        <DayPicker day={date} onChange={setDate} />
      </ListTools>
      <Loaded live={live}>
        {([rows, standIns]) => (
          <>
            {standIns.length > 0 && <StandIns rows={standIns} date={date} open={setOpen} />}
            <div class="row apart">
              <h2>{t("Who drives what on {day}", { day: dayText(date) })}</h2>
              <Downloads path={`/fleet-lists?list=roster&date=${date}`} />
            </div>
            {rows.length ? (
              <RecordTable
                rows={rows.map((row) => ({ ...row, id: row.lorry.id }))}
                heading={t("Lorry")}
                name={(row) => row.lorry.plate}
                columns={[
                  {
                    label: t("Standing driver"),
                    cell: (row) => row.standing_driver?.label,
                    look: "desk-only",
                  },
                  { label: t("Driver on this day"), cell: driverOf },
                  { label: t("Cannot work"), cell: absencesOf },
                ]}
                open={openLorry}
              />
            ) : (
              <Empty title={t("No lorries yet")} />
            )}
          </>
        )}
      </Loaded>
      {open && (
        <StandInDialog standIn={open} day={date} fleet={fleet} onClose={() => setOpen(undefined)} />
      )}
    </>
  );
}

function StandIns(props: { rows: StandIn[]; date: string; open: (row: StandIn) => void }) {
  return (
    <>
      <div class="row apart">
        <h2>{t("Stand-ins")}</h2>
        <Downloads path={`/fleet-lists?list=stand-ins&date=${props.date}`} />
      </div>
      <RecordTable
        rows={props.rows}
        heading={t("Driver")}
        name={(row) => row.driver.label}
        columns={[
          { label: t("Lorry"), cell: (row) => row.lorry.plate },
          { label: t("First day"), cell: (row) => dayText(row.first_day) },
          { label: t("Last day"), cell: (row) => dayText(row.last_day) },
        ]}
        open={props.open}
      />
    </>
  );
}

interface DialogProps {
  /** With no id, it is what a new one starts from. */
  standIn: Partial<StandIn>;
  day: string;
  fleet: FleetData;
  onClose: () => void;
}

function StandInDialog({ standIn, day, fleet, onClose }: DialogProps) {
  const [code, setCode] = useState(standIn.driver?.code);
  const left = code && fleet.lorries.find((one) => one.driver?.code === code)?.plate;
  const params = { path: { stand_in_id: standIn.id ?? 0 } };
  const save = (values: Values) => {
    const body = {
      lorry: values.text("lorry"),
      driver: values.text("driver"),
      first_day: values.text("first_day"),
      last_day: values.optional("last_day") ?? values.text("first_day"),
    };
    return standIn.id
      ? api.PUT("/api/v1/stand-ins/{stand_in_id}", { params, body })
      : api.POST("/api/v1/stand-ins", { body });
  };
  const removal = {
    warning: t("The lorry goes back to its standing driver for these days."),
    run: () => api.DELETE("/api/v1/stand-ins/{stand_in_id}", { params }),
  };
  return (
    <RecordDialog
      title={standIn.id ? t("Stand-in") : t("Add a stand-in")}
      onClose={onClose}
      save={save}
      onInput={(values) => setCode(values.text("driver"))}
      removal={standIn.id ? removal : undefined}
    >
      <SelectField
        name="lorry"
        label={t("Lorry")}
        value={standIn.lorry?.plate}
        blank={t("Choose…")}
        choices={fleet.lorries.filter((one) => one.active).map((one) => [one.plate, one.plate])}
        required
      />
      <SelectField
        name="driver"
        label={t("Driver")}
        hint={left ? t("On these days {plate} needs a stand-in too.", { plate: left }) : undefined}
        value={code}
        blank={t("Choose…")}
        choices={fleet.drivers.filter((one) => one.active).map((d) => [d.code, driverText(d)])}
        required
      />
      <div class="columns">
        <Field
          name="first_day"
          label={t("First day")}
          type="date"
          value={standIn.first_day ?? day}
          required
        />
        <Field
          name="last_day"
          label={t("Last day")}
          hint={t("Leave blank for one day.")}
          type="date"
          value={standIn.last_day}
        />
      </div>
    </RecordDialog>
  );
}
