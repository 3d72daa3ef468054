import { useState } from "preact/hooks";
import { api, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { Downloads } from "../../shared/ui/Downloads";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty, Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { NextStep } from "../fleet/FirstSteps";
import { type Delivery, DeliveryCell, STATES, stateLook } from "./Delivery";
import { type Driver, PhoneDialog, PhoneSummary } from "./PhoneDialog";
import { RemindersDialog } from "./RemindersDialog";
import "./phones.css";

type Row = Driver & { delivery?: Delivery };

async function loadRows(date: string): Promise<Row[]> {
  const [drivers, deliveries] = await Promise.all([
    readAll((cursor) => api.GET("/api/v1/phones", { params: { query: { cursor } } })),
    readAll((cursor) => api.GET("/api/v1/deliveries", { params: { query: { date, cursor } } })),
  ]);
  const byDriver = new Map(deliveries.map((delivery) => [delivery.driver_id, delivery]));
  const urgency = ({ delivery }: Row) =>
    delivery ? STATES.indexOf(delivery.state) - Number(delivery.unseen_change) / 2 : STATES.length;
  return drivers
    .map((driver) => ({ ...driver, delivery: byDriver.get(driver.id) }))
    .sort((a, b) => urgency(a) - urgency(b) || a.name.localeCompare(b.name));
}

export default function Phones() {
  const [day, setDay] = useDay();
  const [reminders, setReminders] = useState(false);
  const live = useLive(() => loadRows(day), [day], ["orders", "delivery", "phones", "fleet"]);
  return (
    <div class="stack">
      <Heading title={t("Drivers' phones")}>
        <DayPicker day={day} onChange={setDay} />
        <Action run={() => setReminders(true)}>
          <Icon name="bell" />
          {t("Reminders")}
        </Action>
      </Heading>
      <NextStep />
      <Loaded live={live}>{(rows) => <Drivers rows={rows} />}</Loaded>
      <Downloads path={`/deliveries/download?date=${day}`} />
      {reminders && <RemindersDialog onClose={() => setReminders(false)} />}
    </div>
  );
}

function Drivers({ rows }: { rows: Row[] }) {
  const [search, setSearch] = useState("");
  const [chosen, setChosen] = useState<number>();
  if (!rows.length) {
    return (
      <Empty icon="phone" title={t("No drivers yet.")}>
        {t("Add your lorries and drivers under Fleet, then set up their phones here.")}
      </Empty>
    );
  }
  const driver = rows.find(({ id }) => id === chosen);
  const found = rows.filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()));
  return (
    <>
      <div class="row apart">
        <div class="row">
          {STATES.map((state) => {
            const count = rows.filter(({ delivery }) => delivery?.state === state).length;
            const [tone, name] = stateLook(state);
            return count > 0 && <Badge key={state} tone={tone}>{`${name} · ${count}`}</Badge>;
          })}
        </div>
        <input
          type="search"
          class="find-driver"
          aria-label={t("Find a driver")}
          placeholder={t("Find a driver")}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      </div>
      <div class="table-box">
        <table class="stacks phones">
          <thead>
            <tr>
              <th>{t("Driver")}</th>
              <th>{t("The day's jobs")}</th>
              <th>{t("Phone")}</th>
              <th>
                <span class="visually-hidden">{t("Actions")}</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {found.map((row) => (
              <tr key={row.id}>
                <th scope="row">{row.name}</th>
                <td>
                  <DeliveryCell delivery={row.delivery} />
                </td>
                <td>
                  <PhoneSummary phones={row.phones} />
                </td>
                <td>
                  <Buttons row={row} onPhone={() => setChosen(row.id)} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
        {!found.length && <Empty icon="search" title={t("No driver has that name.")} />}
      </div>
      {driver && <PhoneDialog driver={driver} onClose={() => setChosen(undefined)} />}
    </>
  );
}

function Buttons({ row: { delivery, phones }, onPhone }: { row: Row; onPhone: () => void }) {
  return (
    <div class="row">
      {delivery?.call_url && (
        <a class="button small" href={delivery.call_url}>
          {t("Call")}
        </a>
      )}
      {delivery && (
        <a class="button small" href={delivery.whatsapp_url} target="_blank" rel="noreferrer">
          WhatsApp
        </a>
      )}
      <Action look="small" run={onPhone}>
        {phones.length ? t("Manage phone") : t("Set up phone")}
      </Action>
    </div>
  );
}
