import { useState } from "preact/hooks";
import { api, type Model } from "../../../shared/api";
import { HONG_KONG } from "../../../shared/countries";
import { t } from "../../../shared/language";
import { company } from "../../../shared/session";
import { Action } from "../../../shared/ui/Action";
import { Dialog } from "../../../shared/ui/Dialog";
import { Field, SelectField } from "../../../shared/ui/Fields";
import type { Values } from "../../../shared/ui/Form";
import { Icon } from "../../../shared/ui/Icon";
import { Notice } from "../../../shared/ui/Text";
import { saved } from "../fleetData";
import { RecordDialog, RecordTable } from "../Records";
import type { Entry, PaperData } from "./paperData";

type Place = Model["PaperPresetForm"]["place"];

/** A change that may put jobs on hold, or lift holds, waits for a second yes. */
interface Question {
  warning: string;
  run: () => Promise<void>;
}

const whoseText = (whose: Entry["whose"]) =>
  whose === "lorry" ? t("Each lorry") : t("Each driver");
const newEntryWarning = () =>
  t("Whoever has no record of a paper that you add has their jobs put on hold at once.");

export function RequiredPapers({ data, onClose }: { data: PaperData; onClose: () => void }) {
  const [open, setOpen] = useState<Entry | null>();
  const [question, setQuestion] = useState<Question>();
  const { required, missingHolds } = data;
  if (open !== undefined) {
    return <EntryDialog entry={open} holds={missingHolds} onClose={() => setOpen(undefined)} />;
  }
  const ask = async (warning: string | false, change: () => Promise<unknown>) => {
    const run = async () => {
      await change();
      saved();
      setQuestion(undefined);
    };
    if (warning) setQuestion({ warning, run });
    else await run();
  };
  const addPreset = (place: Place) => () =>
    ask(missingHolds && newEntryWarning(), () =>
      api.POST("/api/v1/required-papers/presets", { body: { place } }),
    );
  const switchHolds = () =>
    ask(switchWarning(data), () =>
      api.PATCH("/api/v1/settings/papers", { body: { missing_holds_jobs: !missingHolds } }),
    );
  return (
    <Dialog title={t("Required papers")} onClose={onClose} wide>
      {question ? (
        <>
          <Notice tone="warn">{question.warning}</Notice>
          <div class="form-actions">
            <Action look="danger" run={question.run}>
              {t("Yes, go on")}
            </Action>
            <Action run={() => setQuestion(undefined)}>{t("Back")}</Action>
          </div>
        </>
      ) : (
        <>
          <p class="muted">
            {t(
              "List the papers that each lorry and driver must have. The presets are a start, not legal advice: check them against the rules where you work.",
            )}
          </p>
          {required.length > 0 && (
            <RecordTable
              rows={required}
              heading={t("Paper")}
              name={(one) => one.label}
              columns={[
                { label: t("Needed by"), cell: (one) => whoseText(one.whose) },
                { label: t("Renewed"), cell: (one) => one.interval },
              ]}
              open={setOpen}
            />
          )}
          <div class="row">
            <Action run={() => setOpen(null)}>
              <Icon name="plus" />
              {t("Add a required paper")}
            </Action>
            {company().country === HONG_KONG ? (
              <Action run={addPreset("hong-kong")}>{t("Add Hong Kong's preset")}</Action>
            ) : (
              <Action run={addPreset("uk")}>{t("Add the UK's preset")}</Action>
            )}
          </div>
          {(required.length > 0 || missingHolds) && (
            <div class="card row apart">
              <span>
                {missingHolds
                  ? t("A missing paper puts jobs on hold, as a lapsed one does.")
                  : t("A missing paper is shown, but stops no work.")}
              </span>
              <Action run={switchHolds}>
                {missingHolds ? t("Only show it") : t("Make it put jobs on hold")}
              </Action>
            </div>
          )}
        </>
      )}
    </Dialog>
  );
}

function switchWarning({ required, missingHolds }: PaperData): string | false {
  const count = (owners: { id: number }[]) => new Set(owners.map(({ id }) => id)).size;
  const lorries = count(required.flatMap((one) => one.missing_lorries));
  const drivers = count(required.flatMap((one) => one.missing_drivers));
  if (!lorries && !drivers) return false;
  const counts = { lorries, drivers };
  return missingHolds
    ? t(
        "Those who lack a paper can then be sent to work without it. Lorries: {lorries}. Drivers: {drivers}.",
        counts,
      )
    : t(
        "Those who lack a paper have their jobs put on hold at once, and are told to stop. Lorries: {lorries}. Drivers: {drivers}.",
        counts,
      );
}

function EntryDialog(props: { entry: Entry | null; holds: boolean; onClose: () => void }) {
  const { entry, holds, onClose } = props;
  const params = { path: { entry_id: entry?.id ?? 0 } };
  const save = (values: Values) => {
    const name = values.text("name");
    const body = {
      // Left as it was shown, a preset's name is still the same in every language.
      name: name === entry?.label ? entry.name : name,
      whose: entry?.whose ?? (values.text("whose") as Entry["whose"]),
      every: values.number("every"),
      unit: values.text("unit") as Entry["unit"],
    };
    return entry
      ? api.PUT("/api/v1/required-papers/{entry_id}", { params, body })
      : api.POST("/api/v1/required-papers", { body });
  };
  const removal = {
    warning: holds
      ? t("Nobody then needs this paper, which lifts the hold on those who lack it.")
      : t("Nobody then needs this paper. Those that are recorded stay, and still lapse."),
    run: () => api.DELETE("/api/v1/required-papers/{entry_id}", { params }),
  };
  return (
    <RecordDialog
      title={entry?.label ?? t("Add a required paper")}
      onClose={onClose}
      save={save}
      removal={entry ? removal : undefined}
    >
      {holds && !entry && <Notice tone="warn">{newEntryWarning()}</Notice>}
      <Field
        name="name"
        label={t("Name")}
        hint={entry ? t("The papers that are recorded take a new name too.") : undefined}
        value={entry?.label}
        required
      />
      {!entry && (
        <SelectField
          name="whose"
          label={t("Needed by")}
          choices={(["lorry", "driver"] as const).map((whose) => [whose, whoseText(whose)])}
        />
      )}
      <div class="columns">
        <Field
          name="every"
          label={t("Renewed every")}
          hint={t("Blank if it varies.")}
          inputMode="numeric"
          value={entry?.every}
        />
        <SelectField
          name="unit"
          label={t("Unit")}
          value={entry?.unit ?? "months"}
          choices={[
            ["weeks", t("weeks")],
            ["months", t("months")],
            ["years", t("years")],
          ]}
        />
      </div>
    </RecordDialog>
  );
}
