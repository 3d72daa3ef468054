import "../../shared/styles/a4.css";
import "./checks.css";
import { useState } from "preact/hooks";
import { Link, useSearchParams } from "wouter-preact";
import { api, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { company } from "../../shared/session";
import { Action } from "../../shared/ui/Action";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { PeriodPicker, periodText, usePeriod, useSearchChange } from "../../shared/ui/PeriodPicker";
import { Empty, Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { useFleet } from "../fleet/fleetData";
import { DefectDialog } from "./DefectDialogs";
import {
  type Check,
  type Defect,
  DefectHistory,
  DefectState,
  defectText,
  resultText,
  stamp,
  timeRemark,
} from "./parts";
import { Table } from "./Table";

export default function Register() {
  const period = usePeriod("week");
  const [search] = useSearchParams();
  const change = useSearchChange();
  const lorries = useFleet().data?.lorries ?? [];
  const lorry_id = Number(search.get("lorry_id")) || undefined;
  const load = async () => {
    const page = (cursor?: string) => ({ params: { query: { ...period, lorry_id, cursor } } });
    const [checks, defects] = await Promise.all([
      readAll((cursor) => api.GET("/api/v1/checks", page(cursor))),
      readAll((cursor) => api.GET("/api/v1/defects", page(cursor))),
    ]);
    return { checks: checks.sort(byTime), defects: defects.sort(byTime) };
  };
  const live = useLive(load, [period, lorry_id], ["fleet"]);
  const whose = lorries.find(({ id }) => id === lorry_id)?.plate ?? t("All lorries");
  return (
    <div class="stack printed register">
      <Heading title={t("Register of checks")}>
        <Link href="/fleet/checks" class="button quiet">
          {t("Back to the checks")}
        </Link>
        <button type="button" class="button primary" onClick={() => print()}>
          <Icon name="print" /> {t("Print")}
        </button>
      </Heading>
      <div class="row no-print">
        <PeriodPicker period={period} />
        <select
          aria-label={t("Lorry")}
          value={lorry_id ?? ""}
          onChange={({ currentTarget }) => change({ lorry_id: currentTarget.value })}
        >
          <option value="">{t("All lorries")}</option>
          {lorries.map(({ id, plate }) => (
            <option key={id} value={id}>
              {plate}
            </option>
          ))}
        </select>
      </div>
      <p class="muted">{[company().name, whose, periodText(period)].join(" · ")}</p>
      <Loaded live={live}>
        {({ checks, defects }) => (
          <>
            {defects.length > 0 && <Defects defects={defects} />}
            {checks.length ? (
              <ChecksMade checks={checks} />
            ) : (
              <Empty icon="list" title={t("No checks were made in this period.")} />
            )}
          </>
        )}
      </Loaded>
    </div>
  );
}

function byTime(a: { at: string }, b: { at: string }): number {
  return Date.parse(a.at) - Date.parse(b.at);
}

function Defects({ defects }: { defects: Defect[] }) {
  const [id, setId] = useState<number>();
  const opened = defects.find((defect) => defect.id === id);
  const rows = defects.map((defect) => ({
    key: defect.id,
    cells: [
      defect.lorry.plate,
      defectText(defect),
      <DefectHistory key="history" defect={defect} />,
      <span key="state" class="row">
        <DefectState defect={defect} />
        <Action look="quiet small no-print" run={() => setId(defect.id)}>
          {t("Open")}
        </Action>
      </span>,
    ],
  }));
  return (
    <>
      <h2>{t("Defects")}</h2>
      <Table headers={[t("Lorry"), t("Defect"), t("History"), t("Status")]} rows={rows} />
      {opened && <DefectDialog defect={opened} onClose={() => setId(undefined)} />}
    </>
  );
}

/** Each wording of the checklist is printed once, and a check gives the number of its own. */
function ChecksMade({ checks }: { checks: Check[] }) {
  const asked = ({ answers }: Check) => answers.map(({ item }) => item).join(" · ");
  const lists = [...new Set(checks.map(asked))];
  const rows = checks.map((check) => ({
    key: check.id,
    cells: [
      check.lorry.plate,
      <span key="when">
        {stamp(check.at)} <small class="muted">{timeRemark(check)}</small>
      </span>,
      check.driver.name ?? check.driver.code,
      lists.indexOf(asked(check)) + 1,
      resultText(check),
    ],
  }));
  return (
    <>
      <h2>{t("Daily checks")}</h2>
      {lists.map((list, place) => (
        <p key={list}>
          <b>{`${t("Checklist")} ${place + 1}`}</b> {list}
        </p>
      ))}
      <Table
        headers={[t("Lorry"), t("When"), t("Driver"), t("Checklist"), t("Result")]}
        rows={rows}
      />
    </>
  );
}
