import { useRef, useState } from "preact/hooks";
import { ApiError, api, asApiError, read, send } from "../../../shared/api";
import { t } from "../../../shared/language";
import { dayText } from "../../../shared/time";
import { CheckField, Field } from "../../../shared/ui/Fields";
import type { Values } from "../../../shared/ui/Form";
import { SuggestField } from "../../../shared/ui/SuggestField";
import { Notice } from "../../../shared/ui/Text";
import { type FleetData, matchKey } from "../fleetData";
import { OwnerField, ownerOf, ownerText, ownerValue } from "../Owner";
import { RecordDialog } from "../Records";
import type { Owner, Paper, PaperData } from "./paperData";

/** A paper to change, and what the form starts with. */
export interface Draft {
  paper?: Paper;
  owner?: Owner;
  name?: string;
  until?: string;
}

interface Props {
  draft: Draft;
  data: PaperData;
  fleet: FleetData;
  onClose: () => void;
}

const pathOf = (paper_id: number) => ({ params: { path: { paper_id } } });

export function PaperDialog({ draft, data, fleet, onClose }: Props) {
  const { paper } = draft;
  const owner = paper ?? draft.owner ?? null;
  const stored = {
    owner: owner ? ownerValue(owner) : "",
    name: paper?.label ?? draft.name ?? "",
    until: paper?.valid_until ?? "",
  };
  const [typed, setTyped] = useState({ ...stored, until: draft.until ?? stored.until });
  const [file, setFile] = useState<File>();
  // If the scan is refused, a second try must not add the paper again.
  const id = useRef(paper?.id);
  const dateBox = useRef<HTMLDivElement>(null);

  const listed = data.required.filter(({ whose }) => !typed.owner || typed.owner.startsWith(whose));
  const suggested = listed.find(({ name, label }) =>
    [name, label].map(matchKey).includes(matchKey(typed.name)),
  )?.suggested_until;
  const names = listed.length
    ? listed.map(({ label }) => label)
    : [
        ...data.papers.flatMap((one) => (one.required_id ? [] : one.name)),
        ...[t("Driving licence"), t("Crane operator's certificate"), t("Crane test certificate")],
      ];
  const suggest = (until: string) => {
    const input = dateBox.current?.querySelector("input");
    if (input) input.value = until;
    setTyped({ ...typed, until });
  };
  const follow = (values: Values) =>
    setTyped({
      owner: values.text("owner"),
      name: values.text("name"),
      until: values.text("valid_until"),
    });

  const save = async (values: Values) => {
    const body = {
      ...ownerOf(values),
      name: values.text("name"),
      valid_until: values.text("valid_until"),
      scan_still_right: values.checked("scan_still_right"),
    };
    const saving = id.current
      ? api.PUT("/api/v1/papers/{paper_id}", { ...pathOf(id.current), body })
      : api.POST("/api/v1/papers", { body });
    id.current = (await read(saving)).id;
    if (file) await sendScan(id.current, file);
    else if (values.checked("remove_scan")) {
      await api.DELETE("/api/v1/papers/{paper_id}/scan", pathOf(id.current));
    }
  };
  const removal = paper && {
    warning: removalWarning(paper, data),
    run: () => api.DELETE("/api/v1/papers/{paper_id}", pathOf(paper.id)),
  };
  const changed = JSON.stringify(typed) !== JSON.stringify(stored);
  return (
    <RecordDialog
      title={paper?.label ?? t("Add a paper")}
      onClose={onClose}
      save={save}
      onInput={follow}
      removal={removal}
    >
      <OwnerField fleet={fleet} of={owner} />
      <SuggestField
        name="name"
        label={t("Licence or certificate")}
        value={stored.name}
        suggestions={[...new Set(names)]}
        required
      />
      <div ref={dateBox} class="stack tight">
        <Field
          name="valid_until"
          label={t("Valid until")}
          hint={
            typed.until === suggested
              ? t("Counted from today. If the paper itself gives another day, enter that.")
              : t("The last day on which it holds.")
          }
          type="date"
          value={typed.until}
          required
        />
        {suggested && suggested !== typed.until && (
          <div>
            <button type="button" class="button small" onClick={() => suggest(suggested)}>
              {t("Issued today: until {day}", { day: dayText(suggested, true) })}
            </button>
          </div>
        )}
      </div>
      <Field
        name="file"
        label={paper?.scan ? t("New scan") : t("Scan")}
        hint={t("A picture of up to 12 MB, or a PDF of up to 5 MB. The driver's phone gets it.")}
        type="file"
        accept="image/jpeg,image/png,image/webp,application/pdf"
        onChange={(event) => setFile(event.currentTarget.files?.[0])}
      />
      {paper?.scan && !file && (
        <PresentScan url={paper.scan.url} outdated={paper.scan.outdated || changed} />
      )}
    </RecordDialog>
  );
}

function PresentScan({ url, outdated }: { url: string; outdated: boolean }) {
  return (
    <div class="stack tight">
      {outdated && (
        <>
          <Notice tone="warn">
            {t("The scan is of this paper before it changed, so drivers do not get it.")}
          </Notice>
          <CheckField
            name="scan_still_right"
            label={t("The scan is still right: this only corrects a typing mistake")}
          />
        </>
      )}
      <div class="row apart">
        <a href={url} target="_blank" rel="noopener">
          {t("Open the scan")}
        </a>
        <CheckField name="remove_scan" label={t("Remove the scan")} />
      </div>
    </div>
  );
}

async function sendScan(id: number, file: File): Promise<void> {
  const body = new FormData();
  body.set("file", file);
  try {
    await send(new Request(`/api/v1/papers/${id}/scan`, { method: "PUT", body }));
  } catch (fault) {
    const { status, code, message, fields } = asApiError(fault);
    const text = t("The paper is saved, but not its scan. {why}", { why: fields.file ?? message });
    throw new ApiError(status, code, text, { file: text });
  }
}

function removalWarning(paper: Paper, { missingHolds }: PaperData): string {
  const owner = ownerText(paper);
  if (paper.required_id && missingHolds) {
    return t("This paper is required, so without it the jobs of {owner} are on hold.", { owner });
  }
  if (paper.state === "lapsed") {
    return t(
      "This paper has lapsed. Removing it lifts its hold: {owner} can be sent to work with nothing renewed. To renew it, change its date instead.",
      { owner },
    );
  }
  return t(
    "This paper is then no longer checked, which lifts its hold on any job after its last day. To renew it, change its date instead.",
  );
}
