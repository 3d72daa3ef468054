import { useState } from "preact/hooks";
import { Link, useSearchParams } from "wouter-preact";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { Badge, Empty } from "../../shared/ui/Text";
import { craneTypeText, type FleetData, type Lorry } from "./fleetData";
import { LorryDialog } from "./LorryDialog";
import { type Column, ListTools, RecordTable, useSearch } from "./Records";

const figure = (value: number | null) => value && numberText(value);

function warningOf({ doubts, active, reach_m, payload_t }: Lorry): string | false {
  if (doubts?.length) return t("Check figures");
  if (active && !reach_m) return t("No reach");
  return active && !payload_t && t("No payload");
}

function columns(): Column<Lorry>[] {
  return [
    {
      label: t("Standing driver"),
      cell: ({ driver, active }) =>
        driver?.label ?? (active && <Badge tone="warn">{t("No driver")}</Badge>),
    },
    { label: t("Crane rating (t·m)"), cell: (one) => figure(one.ton_metres), look: "figure" },
    { label: t("Reach (m)"), cell: (one) => figure(one.reach_m), look: "figure desk-only" },
    { label: t("Payload (t)"), cell: (one) => figure(one.payload_t), look: "figure desk-only" },
    { label: t("Gross weight (t)"), cell: (one) => figure(one.gvw_t), look: "figure desk-only" },
    {
      label: t("Crane type"),
      cell: (one) => one.crane_type && craneTypeText(one.crane_type),
      look: "desk-only",
    },
    { label: t("Equipment"), cell: (one) => one.features.join(", "), look: "desk-only" },
    {
      label: t("Load chart"),
      cell: (one) => one.load_chart.length > 0 && t("Recorded"),
      look: "desk-only",
    },
  ];
}

export function Lorries({ fleet }: { fleet: FleetData }) {
  const [query] = useSearchParams();
  const [open, setOpen] = useState<Lorry | null | undefined>(() =>
    fleet.lorries.find(({ id }) => String(id) === query.get("lorry")),
  );
  const [rows, search] = useSearch(fleet.lorries, (one) => [
    ...[one.plate, one.driver?.code, one.driver?.name],
    ...[one.crane_type, ...one.features],
  ]);
  return (
    <>
      <ListTools add={t("Add a lorry")} onAdd={() => setOpen(null)} download="/sheets/lorries">
        {search}
      </ListTools>
      {fleet.lorries.length ? (
        <RecordTable
          rows={rows}
          heading={t("Plate")}
          name={(one) => one.plate}
          mark={(one) => !one.active && t("Retired")}
          warning={warningOf}
          columns={columns()}
          open={setOpen}
        />
      ) : (
        <Empty title={t("No lorries yet")}>
          <p>{t("Each needs a plate, a driver, a crane rating, a reach and a payload.")}</p>
          <Link href="/sheets?kind=lorries">{t("Or import a spreadsheet")}</Link>
        </Empty>
      )}
      {open !== undefined && (
        <LorryDialog lorry={open} fleet={fleet} onClose={() => setOpen(undefined)} />
      )}
    </>
  );
}
