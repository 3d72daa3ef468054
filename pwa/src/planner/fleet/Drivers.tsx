import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { CheckField, Field } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { Empty } from "../../shared/ui/Text";
import { EVERY_DAY, WeekdaysField, weekdaysText } from "../../shared/ui/Weekdays";
import { craneTypesOf, craneTypeText, type Driver, type FleetData, removedText } from "./fleetData";
import { ListTools, RecordDialog, RecordTable, useSearch } from "./Records";

export function Drivers({ fleet }: { fleet: FleetData }) {
  const [open, setOpen] = useState<Driver | null>();
  const plates = new Map(fleet.lorries.map((lorry) => [lorry.driver?.id, lorry.plate]));
  const [rows, search] = useSearch(fleet.drivers, (one) => [
    ...[one.code, one.name],
    ...[one.phone, plates.get(one.id)],
  ]);
  const pattern = {
    label: t("Working days"),
    cell: (one: Driver) => weekdaysText(one.working_days ?? []) || t("When called in"),
  };
  const hasPatterns = fleet.drivers.some((one) => one.working_days?.length !== EVERY_DAY.length);
  return (
    <>
      <ListTools add={t("Add a driver")} onAdd={() => setOpen(null)} download="/sheets/drivers">
        {search}
      </ListTools>
      {fleet.drivers.length ? (
        <RecordTable
          rows={rows}
          heading={t("Driver")}
          name={(one) => one.code}
          mark={(one) => !one.active && t("Retired")}
          columns={[
            { label: t("Full name"), cell: (one) => one.name },
            { label: t("Lorry"), cell: (one) => plates.get(one.id) },
            { label: t("Phone"), cell: (one) => one.phone },
            {
              label: t("May operate"),
              cell: (one) => one.crane_types.map(craneTypeText).join(", ") || t("Any crane"),
              look: "desk-only",
            },
            ...(hasPatterns ? [pattern] : []),
          ]}
          open={setOpen}
        />
      ) : (
        <Empty icon="people" title={t("No drivers yet")}>
          <p>{t("Add them here, or name each one as you add their lorry.")}</p>
          <Link href="/sheets?kind=drivers">{t("Or import a spreadsheet")}</Link>
        </Empty>
      )}
      {open !== undefined && (
        <DriverDialog driver={open} fleet={fleet} onClose={() => setOpen(undefined)} />
      )}
    </>
  );
}

function DriverDialog(props: { driver: Driver | null; fleet: FleetData; onClose: () => void }) {
  const { driver, fleet, onClose } = props;
  const params = { path: { driver_id: driver?.id ?? 0 } };
  const types = craneTypesOf(fleet);
  const save = (values: Values) => {
    const body = {
      code: values.text("code"),
      name: values.optional("name"),
      phone: values.optional("phone"),
      crane_types: types.filter((type) => values.checked(`operates ${type}`)),
      working_days: values.list("working_days").map(Number),
      active: !driver || values.checked("active"),
    };
    return driver
      ? api.PUT("/api/v1/drivers/{driver_id}", { params, body })
      : api.POST("/api/v1/drivers", { body });
  };
  const removal = driver && {
    warning: t(
      "The driver leaves their lorry and is signed out. One who has had jobs or an account is retired and keeps their history. Any other is deleted.",
    ),
    run: async () =>
      removedText(await read(api.DELETE("/api/v1/drivers/{driver_id}", { params })), driver.label),
  };
  return (
    <RecordDialog
      title={driver?.label ?? t("Add a driver")}
      onClose={onClose}
      save={save}
      removal={removal ?? undefined}
    >
      <Field
        name="code"
        label={t("Staff number or short name")}
        hint={t("What your spreadsheets call this driver.")}
        value={driver?.code}
        autocomplete="off"
        required
      />
      <div class="columns">
        <Field name="name" label={t("Full name")} value={driver?.name} autocomplete="off" />
        <Field
          name="phone"
          label={t("Phone")}
          value={driver?.phone}
          type="tel"
          autocomplete="off"
        />
      </div>
      <fieldset>
        <legend>{t("May operate")}</legend>
        <small class="muted">{t("With none ticked, the driver may operate any crane.")}</small>
        <div class="columns">
          {types.map((type) => (
            <CheckField
              key={type}
              name={`operates ${type}`}
              label={craneTypeText(type)}
              checked={driver?.crane_types.includes(type)}
            />
          ))}
        </div>
      </fieldset>
      <WeekdaysField
        name="working_days"
        label={t("Working days")}
        value={driver?.working_days ?? EVERY_DAY}
      />
      {driver && <CheckField name="active" label={t("Working")} checked={driver.active} />}
    </RecordDialog>
  );
}
