import { useState } from "preact/hooks";
import { api, type Model, read, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { dayText, timeText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { Downloads } from "../../shared/ui/Downloads";
import { CheckField, Field, SelectField } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty, Notice } from "../../shared/ui/Text";
import { EVERY_DAY } from "../../shared/ui/Weekdays";
import { useLive } from "../../shared/useLive";
import { ClosedDaysDialog, isClosed } from "./ClosedDays";
import { driverText, type FleetData, saved } from "./fleetData";
import { ListTools, RecordDialog, RecordTable } from "./Records";

type StandIn = Model["StandInView"];
type Row = Model["RosterRow"];

function driverOf({ driver, standing_driver }: Row, standIn?: StandIn) {
  if (!driver) return <Badge tone="warn">{t("No driver")}</Badge>;
  if (driver.id === standing_driver?.id && !standIn?.called_in) return driver.label;
  return (
    <span>
      {driver.label}{" "}
      <Badge tone="info">{standIn?.called_in ? t("Called in") : t("Stand-in")}</Badge>
    </span>
  );
}

function absencesOf({ lorry, driver, absences, can_call_in }: Row, day: string) {
  const callIn = async ({ code, label }: Model["DriverView"]) => {
    const days = { first_day: day, last_day: day, called_in: true };
    await api.POST("/api/v1/stand-ins", { body: { lorry: lorry.plate, driver: code, ...days } });
    saved(t("{driver} is called in for {day}.", { driver: label, day: dayText(day) }));
  };
  const texts = absences.map(({ start, end, reason }) => {
    const span = `${timeText(start)}–${timeText(end).replace("00:00", "24:00")}`;
    const when = span === "00:00–24:00" ? t("All day") : span;
    return t("{when}: {reason}", { when, reason });
  });
  return (
    texts.length > 0 && (
      <span class="row roster-absences">
        {texts.map((text) => (
          <Badge key={text} tone="warn">
            {text}
          </Badge>
        ))}
        {can_call_in && driver && <Action run={() => callIn(driver)}>{t("Call in")}</Action>}
      </span>
    )
  );
}

export function Roster({ fleet }: { fleet: FleetData }) {
  const [date, setDate] = useDay();
  const [open, setOpen] = useState<Partial<StandIn>>();
  const [closing, setClosing] = useState(false);
  const load = () => {
    const from = (cursor?: string) => ({ params: { query: { date, cursor } } });
    return Promise.all([
      readAll((cursor) => api.GET("/api/v1/roster", from(cursor))),
      readAll((cursor) => api.GET("/api/v1/stand-ins", from(cursor))),
      read(api.GET("/api/v1/closed-days")),
    ]);
  };
  const live = useLive(load, [date], ["fleet"]);
  const closed = live.data?.[2];
  // The newest goes over any other.
  const standInOn = ({ lorry }: Row) =>
    live.data?.[1]
      .filter((one) => one.lorry.id === lorry.id && one.first_day <= date)
      .sort((a, b) => b.id - a.id)[0];
  return (
    <>
      <ListTools add={t("Add a stand-in")} onAdd={() => setOpen({})}>
        <button type="button" class="button" onClick={() => setClosing(true)}>
          {t("Closed days")}
        </button>
        <DayPicker day={date} onChange={setDate} />
      </ListTools>
      {closed && isClosed(closed, date) && (
        <Notice tone="info">
          {t("{day} is a closed day. Only drivers who are called in get jobs.", {
            day: dayText(date),
          })}
        </Notice>
      )}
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
                  { label: t("Driver on this day"), cell: (row) => driverOf(row, standInOn(row)) },
                  { label: t("Cannot work"), cell: (row) => absencesOf(row, date) },
                ]}
                open={(row) => setOpen(standInOn(row) ?? { lorry: row.lorry })}
              />
            ) : (
              <Empty title={t("No lorries yet")} />
            )}
          </>
        )}
      </Loaded>
      {open && (
        <StandInDialog
          standIn={open}
          day={date}
          fleet={fleet}
          everCloses={Boolean(closed?.weekdays.length || closed?.dates.length)}
          onClose={() => setOpen(undefined)}
        />
      )}
      {closing && closed && <ClosedDaysDialog closed={closed} onClose={() => setClosing(false)} />}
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
        mark={(row) => Boolean(row.called_in) && t("Called in")}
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
  everCloses: boolean;
  onClose: () => void;
}

function StandInDialog({ standIn, day, fleet, everCloses, onClose }: DialogProps) {
  const [code, setCode] = useState(standIn.driver?.code);
  const [plate, setPlate] = useState(standIn.lorry?.plate);
  const own = code && fleet.lorries.find((one) => one.driver?.code === code)?.plate;
  const left = own !== plate && own;
  const pattern = fleet.drivers.find((one) => one.code === code)?.working_days ?? EVERY_DAY;
  const hasDaysOff = everCloses || pattern.length < EVERY_DAY.length || standIn.called_in;
  const params = { path: { stand_in_id: standIn.id ?? 0 } };
  const save = (values: Values) => {
    const body = {
      lorry: values.text("lorry"),
      driver: values.text("driver"),
      first_day: values.text("first_day"),
      last_day: values.optional("last_day") ?? values.text("first_day"),
      // Unticked on a new one, the server calls in a driver who would otherwise not work at all.
      called_in: values.checked("called_in") || (standIn.id ? false : null),
    };
    return standIn.id
      ? api.PUT("/api/v1/stand-ins/{stand_in_id}", { params, body })
      : api.POST("/api/v1/stand-ins", { body });
  };
  const removal = {
    warning:
      standIn.called_in && !left && own
        ? t("The driver is no longer called in on these days.")
        : t("The lorry goes back to its standing driver for these days."),
    run: () => api.DELETE("/api/v1/stand-ins/{stand_in_id}", { params }),
  };
  return (
    <RecordDialog
      title={standIn.id ? t("Stand-in") : t("Add a stand-in")}
      onClose={onClose}
      save={save}
      onInput={(values) => {
        setCode(values.text("driver"));
        setPlate(values.text("lorry"));
      }}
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
      {hasDaysOff && (
        <CheckField
          name="called_in"
          label={t("Called in: works on days off and closed days too")}
          checked={standIn.called_in}
        />
      )}
    </RecordDialog>
  );
}
