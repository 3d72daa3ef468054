import { useState } from "preact/hooks";
import { api, type Model, read } from "../shared/api";
import { zoneText } from "../shared/format";
import { t } from "../shared/language";
import { classText } from "../shared/requirements";
import { company } from "../shared/session";
import { instantAt, now } from "../shared/time";
import { DayPicker, useDay } from "../shared/ui/DayPicker";
import { Downloads } from "../shared/ui/Downloads";
import { Loaded } from "../shared/ui/Loaded";
import { Badge, Empty, Heading } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { NewOrderButton, OrderTabs, platesText } from "./parts";

export default function Free() {
  const [date, setDay] = useDay();
  const [zone, setZone] = useState<string>();
  const load = () => read(api.GET("/api/v1/availability", { params: { query: { date, zone } } }));
  const live = useLive(load, [date, zone], ["orders", "fleet"]);
  return (
    <div class="stack">
      <Heading title={t("Still free")}>
        <NewOrderButton />
      </Heading>
      <OrderTabs />
      <div class="row apart">
        <label class="row job-zone">
          {t("For a job in")}
          <select
            value={zone ?? live.data?.zone}
            onChange={(event) => setZone(event.currentTarget.value)}
          >
            {company().zones.map(({ name }) => (
              <option key={name} value={name}>
                {zoneText(name)}
              </option>
            ))}
          </select>
        </label>
        <DayPicker day={date} onChange={setDay} />
      </div>
      <Loaded live={live}>
        {(day) =>
          day.classes.length ? (
            <>
              <FreeTable date={date} day={day} />
              <p class="muted">
                {t("Travel, shifts, rest and time off are allowed for.")}{" "}
                {day.pencilled_in > 0 &&
                  t("Orders that have no lorry yet are pencilled in, so the plates may change.")}
              </p>
              <Downloads
                path={`/availability/download?${new URLSearchParams({ date, zone: day.zone })}`}
              />
            </>
          ) : (
            <Empty title={t("No lorry has a driver on this day.")} />
          )
        }
      </Loaded>
    </div>
  );
}

function FreeTable({ date, day }: { date: string; day: Model["AvailabilityView"] }) {
  const past = day.slots.map(({ end }) => Date.parse(instantAt(date, end.slice(0, 5))) <= now());
  const slots = day.slots.map(({ start, end }) => `${start.slice(0, 5)}–${end.slice(0, 5)}`);
  return (
    <div class="table-box">
      <table class="stacks free-table">
        <thead>
          <tr>
            <th>{t("Crane class")}</th>
            {slots.map((slot) => (
              <th key={slot}>{slot}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {day.classes.map(({ ton_metres, lorries, free }) => (
            <tr key={ton_metres}>
              <th scope="row">{classText(ton_metres)}</th>
              {free.map((plates, n) => (
                <td key={slots[n]} data-label={slots[n]}>
                  {past[n] ? (
                    <span class="muted">{t("Past")}</span>
                  ) : (
                    <div>
                      <Badge tone={plates.length ? "good" : "plain"}>
                        {plates.length
                          ? t("{free} of {all} free", { free: plates.length, all: lorries })
                          : t("None free")}
                      </Badge>
                      <small class="muted">{platesText(plates)}</small>
                    </div>
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
