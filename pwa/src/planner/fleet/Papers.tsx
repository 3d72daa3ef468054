import { useState } from "preact/hooks";
import { api, type Model, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { addDays, dayText, today } from "../../shared/time";
import { Field } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { atCursor, type FleetData } from "./fleetData";
import { OwnerField, ownerOf, ownerText } from "./Owner";
import { ListTools, RecordDialog, RecordTable, SuggestField, useSearch } from "./Records";

type Paper = Model["PaperView"];
const WARNING_DAYS = 30;

function stateOf({ valid_until }: Paper) {
  if (valid_until < today()) return <Badge tone="bad">{t("Lapsed")}</Badge>;
  const soon = valid_until <= addDays(today(), WARNING_DAYS);
  return <Badge tone={soon ? "warn" : "good"}>{soon ? t("Lapses soon") : t("Valid")}</Badge>;
}

export function Papers({ fleet }: { fleet: FleetData }) {
  const [open, setOpen] = useState<Paper | null>();
  const load = () => readAll((cursor) => api.GET("/api/v1/papers", atCursor(cursor)));
  const live = useLive(load, [], ["fleet"]);
  const papers = live.data ?? [];
  const [rows, search] = useSearch(papers, (one) => [ownerText(one), one.driver?.code, one.name]);
  return (
    <>
      <ListTools
        add={t("Add a paper")}
        onAdd={() => setOpen(null)}
        download="/fleet-lists?list=papers"
      >
        {search}
      </ListTools>
      <p class="muted">
        {t("A lorry and its driver are not planned for a job that ends after a paper lapses.")}
      </p>
      <Loaded live={live}>
        {() =>
          papers.length ? (
            <RecordTable
              rows={rows}
              heading={t("Lorry or driver")}
              name={ownerText}
              columns={[
                { label: t("Paper"), cell: (one) => one.name },
                { label: t("Valid until"), cell: (one) => dayText(one.valid_until, true) },
                { label: t("Status"), cell: stateOf },
              ]}
              open={setOpen}
            />
          ) : (
            <Empty icon="bill" title={t("No papers recorded")}>
              <p>{t("Record licences and crane certificates to be warned before they lapse.")}</p>
            </Empty>
          )
        }
      </Loaded>
      {open !== undefined && (
        <PaperDialog
          paper={open}
          others={papers}
          fleet={fleet}
          onClose={() => setOpen(undefined)}
        />
      )}
    </>
  );
}

interface DialogProps {
  paper: Paper | null;
  others: Paper[];
  fleet: FleetData;
  onClose: () => void;
}

function PaperDialog({ paper, others, fleet, onClose }: DialogProps) {
  const params = { path: { paper_id: paper?.id ?? 0 } };
  const usual = [
    t("Driving licence"),
    t("Crane operator's certificate"),
    t("Crane test certificate"),
  ];
  const save = (values: Values) => {
    const body = {
      ...ownerOf(values),
      name: values.text("name"),
      valid_until: values.text("valid_until"),
    };
    return paper
      ? api.PUT("/api/v1/papers/{paper_id}", { params, body })
      : api.POST("/api/v1/papers", { body });
  };
  const removal = paper && {
    warning: t("This paper is then no longer checked. To renew it, change its date instead."),
    run: () => api.DELETE("/api/v1/papers/{paper_id}", { params }),
  };
  return (
    <RecordDialog
      title={paper?.name ?? t("Add a paper")}
      onClose={onClose}
      save={save}
      removal={removal ?? undefined}
    >
      <OwnerField fleet={fleet} of={paper} />
      <SuggestField
        name="name"
        label={t("Licence or certificate")}
        value={paper?.name}
        suggestions={[...new Set([...others.map((one) => one.name), ...usual])]}
        required
      />
      <Field
        name="valid_until"
        label={t("Valid until")}
        hint={t("The last day on which it holds.")}
        type="date"
        value={paper?.valid_until}
        required
      />
    </RecordDialog>
  );
}
