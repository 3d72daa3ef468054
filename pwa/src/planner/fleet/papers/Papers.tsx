import { useState } from "preact/hooks";
import { t } from "../../../shared/language";
import { dayText } from "../../../shared/time";
import { Loaded } from "../../../shared/ui/Loaded";
import { Badge, Empty } from "../../../shared/ui/Text";
import { ImportLink } from "../../sheets/ImportLink";
import type { FleetData } from "../fleetData";
import { ownerText } from "../Owner";
import { ListTools, RecordTable, useSearch } from "../Records";
import { type Draft, PaperDialog } from "./PaperDialog";
import { entryOf, lacking, type Paper, type PaperData, usePapers } from "./paperData";
import { RequiredPapers } from "./RequiredPapers";
import "./papers.css";

const MOST_SHOWN_UNASKED = 6;

export function Papers({ fleet }: { fleet: FleetData }) {
  const live = usePapers();
  return <Loaded live={live}>{(data) => <PaperList fleet={fleet} data={data} />}</Loaded>;
}

function PaperList({ fleet, data }: { fleet: FleetData; data: PaperData }) {
  const [draft, setDraft] = useState<Draft>();
  const [listing, setListing] = useState(false);
  const [rows, search] = useSearch(data.papers, (one) => [
    ownerText(one),
    one.driver?.code,
    one.name,
    one.label,
  ]);
  const status = (paper: Paper) => {
    const until = entryOf(paper, data)?.suggested_until;
    return (
      <span class="row paper-status">
        <State paper={paper} />
        {until && paper.state !== "valid" && (
          <button type="button" class="button small" onClick={() => setDraft({ paper, until })}>
            {t("Renew")}
          </button>
        )}
      </span>
    );
  };
  const scans = data.papers.some(({ scan }) => scan) ? [{ label: t("Scan"), cell: scanText }] : [];
  return (
    <>
      <ListTools
        add={t("Add a paper")}
        onAdd={() => setDraft({})}
        download="/fleet-lists?list=papers"
      >
        <button type="button" class="button" onClick={() => setListing(true)}>
          {t("Required papers")}
        </button>
        <ImportLink kind="papers" />
        {search}
      </ListTools>
      <p class="muted">
        {t("A lorry and its driver are not planned for a job that ends after a paper lapses.")}
      </p>
      <Missing data={data} add={setDraft} />
      {data.papers.length ? (
        <RecordTable
          rows={rows}
          heading={t("Lorry or driver")}
          name={ownerText}
          columns={[
            { label: t("Paper"), cell: (one) => one.label },
            { label: t("Valid until"), cell: (one) => dayText(one.valid_until, true) },
            ...scans,
            { label: t("Status"), cell: status },
          ]}
          open={(paper) => setDraft({ paper })}
        />
      ) : (
        <Empty icon="bill" title={t("No papers recorded")}>
          <p>{t("Record licences and crane certificates to be warned before they lapse.")}</p>
        </Empty>
      )}
      {draft && (
        <PaperDialog draft={draft} data={data} fleet={fleet} onClose={() => setDraft(undefined)} />
      )}
      {listing && <RequiredPapers data={data} onClose={() => setListing(false)} />}
    </>
  );
}

function State({ paper: { state } }: { paper: Paper }) {
  if (state === "lapsed") return <Badge tone="bad">{t("Lapsed")}</Badge>;
  if (state === "lapses-soon") return <Badge tone="warn">{t("Lapses soon")}</Badge>;
  return <Badge tone="good">{t("Valid")}</Badge>;
}

function scanText({ scan }: Paper) {
  if (scan?.outdated) return <Badge tone="warn">{t("Old scan")}</Badge>;
  return scan && (scan.is_pdf ? "PDF" : t("Picture"));
}

function Missing({ data, add }: { data: PaperData; add: (draft: Draft) => void }) {
  const gaps = data.required.filter((entry) => lacking(entry).length);
  if (!gaps.length) return null;
  const few = gaps.flatMap(lacking).length <= MOST_SHOWN_UNASKED;
  return (
    <section class="card stack tight missing-papers" aria-label={t("Missing papers")}>
      <h2>{t("Missing papers")}</h2>
      <p class="muted">
        {data.missingHolds
          ? t("These lorries and drivers are not planned, and their jobs are on hold.")
          : t("These lorries and drivers are still planned.")}
      </p>
      {gaps.map((entry) => (
        <details key={entry.id} open={few}>
          <summary>
            {entry.label}{" "}
            <Badge tone={data.missingHolds ? "bad" : "warn"}>{lacking(entry).length}</Badge>
          </summary>
          <div class="row">
            {lacking(entry).map((owner) => (
              <button
                key={owner.lorry?.id ?? owner.driver?.id}
                type="button"
                class="button small"
                onClick={() => add({ owner, name: entry.label })}
              >
                {t("Add for {owner}", { owner: ownerText(owner) })}
              </button>
            ))}
          </div>
        </details>
      ))}
    </section>
  );
}
