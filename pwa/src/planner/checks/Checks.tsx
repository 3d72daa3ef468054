import "./checks.css";
import { useState } from "preact/hooks";
import { Link, useSearchParams } from "wouter-preact";
import { PhoneLink } from "../../customer/PhoneLink";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { momentText, timeText } from "../../shared/time";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { useSearchChange } from "../../shared/ui/PeriodPicker";
import { Badge, Empty, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import type { FleetData } from "../fleet/fleetData";
import { ListTools, RecordTable } from "../fleet/Records";
import { DefectDialog, NewDefectDialog } from "./DefectDialogs";
import { DefectState, defectText, resultText } from "./parts";
import { Table } from "./Table";

type Pair = Model["PairCheckView"];

const readDay = (date?: string) =>
  read(api.GET("/api/v1/check-day", { params: { query: { date } } }));

/** Turning checks off must not hide what keeps a lorry off. */
export function useChecksInUse(): boolean {
  const { data } = useLive(readDay, [], ["fleet"]);
  return Boolean(data?.enabled || data?.defects.some((one) => one.unsafe && !one.mended_at));
}

export function Checks({ fleet }: { fleet: FleetData }) {
  const [day, setDay] = useDay();
  const [search] = useSearchParams();
  const change = useSearchChange();
  const [adding, setAdding] = useState(false);
  const live = useLive(() => readDay(day), [day], ["fleet", "orders"]);
  const opened = live.data?.defects.find(({ id }) => String(id) === search.get("defect"));
  return (
    <>
      <ListTools add={t("Record a defect")} onAdd={() => setAdding(true)}>
        <Link href="/fleet/checks/register" class="button">
          <Icon name="print" />
          {t("Register of checks")}
        </Link>
        <Link href="/settings/checks" class="button quiet">
          {t("Checklist")}
        </Link>
      </ListTools>
      <Loaded live={live}>
        {({ enabled, defects, pairs }) => (
          <>
            {defects.length > 0 && (
              <RecordTable
                rows={defects}
                heading={t("Lorry")}
                name={({ lorry }) => lorry.plate}
                columns={[
                  { label: t("Defect"), cell: defectText },
                  { label: t("Reported"), cell: (one) => momentText(one.at), look: "desk-only" },
                  { label: t("Status"), cell: (one) => <DefectState defect={one} /> },
                ]}
                open={({ id }) => change({ defect: String(id) })}
              />
            )}
            {enabled ? (
              <>
                <div class="row apart">
                  <h2>
                    {t("{done} of {count} checked", {
                      done: pairs.filter(({ check }) => check).length,
                      count: pairs.length,
                    })}
                  </h2>
                  <DayPicker day={day} onChange={setDay} />
                </div>
                <Pairs pairs={pairs} />
              </>
            ) : (
              <Notice tone="info">
                {t("Daily checks are off. An unsafe lorry stays off until it is signed off.")}
              </Notice>
            )}
          </>
        )}
      </Loaded>
      {opened && <DefectDialog defect={opened} onClose={() => change({ defect: "" })} />}
      {adding && <NewDefectDialog fleet={fleet} onClose={() => setAdding(false)} />}
    </>
  );
}

function Pairs({ pairs }: { pairs: Pair[] }) {
  if (!pairs.length) return <Empty title={t("No lorry has a job on this day.")} />;
  const rank = ({ overdue, check }: Pair) => {
    if (!check) return overdue ? 0 : 2;
    return check.answers.every(({ ok }) => ok) ? 3 : 1;
  };
  const headers = [t("Lorry"), t("Driver"), t("First job"), t("Daily check"), t("Result")];
  return <Table headers={headers} rows={[...pairs].sort((a, b) => rank(a) - rank(b)).map(rowOf)} />;
}

function rowOf(pair: Pair) {
  const { lorry, driver, first_job_at, check } = pair;
  const cells = [
    lorry.plate,
    <span key="driver">
      {driver.name ?? driver.code} {!check && <PhoneLink {...driver} />}
    </span>,
    first_job_at && timeText(first_job_at),
    stateOf(pair),
    check && resultText(check),
  ];
  return { key: `${lorry.id} ${driver.id}`, cells };
}

function stateOf({ check, overdue }: Pair) {
  if (check)
    return <Badge tone="good">{t("Checked at {time}", { time: timeText(check.at) })}</Badge>;
  if (overdue) return <Badge tone="bad">{t("Not checked")}</Badge>;
  return <Badge tone="plain">{t("Not due yet")}</Badge>;
}
