import { useContext, useRef, useState } from "preact/hooks";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import type { Measured } from "../../shared/requirements";
import { confirmSaved, DoubtNotices, useDoubts } from "../../shared/ui/Doubts";
import { CheckField, Field, SelectField } from "../../shared/ui/Fields";
import { FieldFaults, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { SuggestField } from "../../shared/ui/SuggestField";
import {
  craneTypesOf,
  craneTypeText,
  type FleetData,
  type Lorry,
  matchKey,
  removedText,
} from "./fleetData";
import { RecordDialog } from "./Records";

type Body = Model["LorryForm"];
const LABELS: Record<Measured<Body>, () => string> = {
  reach_m: () => t("Reach (m)"),
  payload_t: () => t("Payload (t)"),
  gvw_t: () => t("Gross weight (t)"),
  deck_length_m: () => t("Deck length (m)"),
  deck_width_m: () => t("Deck width (m)"),
};
const FIGURES = Object.entries(LABELS) as [Measured<Body>, () => string][];
// Nearly every order asks about these. A lorry that was imported without them can still be edited.
const NEEDED: Measured<Body>[] = ["reach_m", "payload_t"];

interface Props {
  lorry: Lorry | null;
  fleet: FleetData;
  onClose: () => void;
}

export function LorryDialog({ lorry, fleet, onClose }: Props) {
  const [typed, setTyped] = useState(lorry?.driver?.code ?? "");
  const drivers = fleet.drivers.filter((one) => one.active);
  const driver =
    fleet.drivers.find(({ code }) => matchKey(code) === matchKey(typed)) ??
    drivers.find(({ name }) => name && matchKey(name) === matchKey(typed));
  const other =
    driver && fleet.lorries.find((l) => l.driver?.id === driver.id && l.id !== lorry?.id);
  const params = { path: { lorry_id: lorry?.id ?? 0 } };

  const [ask, asking] = useDoubts();
  const save = async (values: Values) => {
    const body: Body = {
      plate: values.text("plate"),
      driver: driver?.code ?? values.optional("driver"),
      move_driver: Boolean(other),
      ton_metres: values.number("ton_metres") as number,
      ...Object.fromEntries(FIGURES.map(([name]) => [name, values.number(name)])),
      crane_type: values.optional("crane_type"),
      mounting: values.optional("mounting") as Body["mounting"],
      features: values.list("features"),
      load_chart: chartOf(values),
      active: !lorry || values.checked("active"),
    };
    const figures = { ...body, lorry_id: lorry?.id };
    const keys = body.active
      ? await ask(read(api.POST("/api/v1/lorry-doubts", { body: figures })))
      : [];
    const { id } = await read(
      lorry
        ? api.PUT("/api/v1/lorries/{lorry_id}", { params, body })
        : api.POST("/api/v1/lorries", { body }),
    );
    await confirmSaved({ lorry_id: id }, keys);
  };
  const removal = lorry && {
    warning: t("A lorry that has had jobs is retired and keeps its history. Any other is deleted."),
    run: async () =>
      removedText(await read(api.DELETE("/api/v1/lorries/{lorry_id}", { params })), lorry.plate),
  };
  const driverHint = () => {
    if (other)
      return t("Moves from {plate}, which is left with no driver.", { plate: other.plate });
    if (!typed.trim()) return t("Choose a driver, or type a new one.");
    return driver ? (driver.name ?? undefined) : t("This adds a new driver.");
  };

  return (
    <RecordDialog
      title={lorry?.plate ?? t("Add a lorry")}
      onClose={onClose}
      save={save}
      onInput={(values) => setTyped(values.text("driver"))}
      removal={removal ?? undefined}
    >
      <DoubtNotices doubts={lorry?.doubts} />
      <div class="columns">
        <Field name="plate" label={t("Plate")} value={lorry?.plate} autocomplete="off" required />
        <SuggestField
          name="driver"
          label={t("Standing driver")}
          value={typed}
          hint={driverHint()}
          suggestions={drivers.map((one) => [one.code, one.label])}
        />
      </div>
      <div class="columns">
        <Field
          name="ton_metres"
          label={t("Crane rating (t·m)")}
          value={lorry?.ton_metres}
          inputMode="decimal"
          required
        />
        {FIGURES.map(([name, label]) => (
          <Field
            key={name}
            name={name}
            label={label()}
            value={lorry?.[name]}
            inputMode="decimal"
            required={!lorry && NEEDED.includes(name)}
          />
        ))}
      </div>
      <small class="muted">
        {t("Nearly every order asks about the reach and the payload.")}{" "}
        {t("A lorry is not given an order that asks about a figure left blank here.")}
      </small>
      <div class="columns">
        <SuggestField
          name="crane_type"
          label={t("Crane type")}
          value={lorry?.crane_type}
          suggestions={craneTypesOf(fleet).map((type) => [type, craneTypeText(type)])}
        />
        <SelectField
          name="mounting"
          label={t("Mounting")}
          value={lorry?.mounting}
          blank={t("Not recorded")}
          choices={[
            ["front", t("Front")],
            ["centre", t("Centre")],
            ["rear", t("Rear")],
          ]}
        />
      </div>
      <Field
        name="features"
        label={t("Equipment")}
        hint={t("With commas between, such as: fly-jib, grab")}
        value={lorry?.features.join(", ")}
      />
      <LoadChart points={lorry?.load_chart ?? []} />
      {lorry && <CheckField name="active" label={t("In service")} checked={lorry.active} />}
      {asking}
    </RecordDialog>
  );
}

function chartOf(values: Values): [number, number][] {
  const chart: [number, number][] = [];
  for (let row = 0; values.checked(`load_chart.${row}.0`); row += 1) {
    const cell = (column: number) => values.number(`load_chart.${row}.${column}`) as number;
    chart.push([cell(0), cell(1)]);
  }
  return chart;
}

function LoadChart({ points }: { points: number[][] }) {
  const [rows, setRows] = useState(() => points.map((point, key) => ({ key, point })));
  const nextKey = useRef(points.length);
  const fault = useContext(FieldFaults).load_chart;
  const add = () => setRows([...rows, { key: nextKey.current++, point: [] }]);
  return (
    <fieldset name="load_chart" class="stack tight">
      <legend>{t("Load chart")}</legend>
      <small class="muted">
        {t(
          "Used only to screen out lorries that are clearly too small. It is not a lift plan: a competent person must still plan each lift.",
        )}
      </small>
      {rows.map(({ key, point }, row) => (
        <div key={key} class="field-row">
          {[t("Radius (m)"), t("Safe load (t)")].map((label, column) => (
            <Field
              key={label}
              name={`load_chart.${row}.${column}`}
              label={label}
              value={point[column]}
              inputMode="decimal"
              required
            />
          ))}
          <button
            type="button"
            class="button quiet"
            aria-label={t("Take out this point")}
            onClick={() => setRows(rows.filter((other) => other.key !== key))}
          >
            <Icon name="close" />
          </button>
        </div>
      ))}
      {fault && <small class="fault">{fault}</small>}
      <div>
        <button type="button" class="button small" onClick={add}>
          <Icon name="plus" />
          {t("Add a point")}
        </button>
      </div>
    </fieldset>
  );
}
