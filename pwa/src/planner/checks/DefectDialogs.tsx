import { useState } from "preact/hooks";
import { api, newId } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { type Choice, Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { SafeOrNot } from "../../shared/ui/SafeOrNot";
import { type FleetData, saved } from "../fleet/fleetData";
import { RecordDialog } from "../fleet/Records";
import { type Defect, DefectHistory, DefectState, defectText } from "./parts";

const LONGEST_NOTE = 300;

export function DefectDialog({ defect, onClose }: { defect: Defect; onClose: () => void }) {
  const params = { path: { defect_id: defect.id } };
  const lorry = defect.lorry.plate;
  const finish = async (change: Promise<unknown>, text?: string) => {
    await change;
    saved(text);
    onClose();
  };
  const signOff = (values: Values) => {
    const body = { note: values.text("note") };
    const change = api.POST("/api/v1/defects/{defect_id}/sign-off", { params, body });
    return finish(change, t("Signed off as mended."));
  };
  const takeBack = () => finish(api.DELETE("/api/v1/defects/{defect_id}/sign-off", { params }));
  const makeUnsafe = () => finish(api.POST("/api/v1/defects/{defect_id}/unsafe", { params }));
  const upgrade = !defect.unsafe && (
    <Action look="danger" run={makeUnsafe}>
      {t("Unsafe: take the lorry off")}
    </Action>
  );
  return (
    <Dialog title={t("Defect on {lorry}", { lorry })} onClose={onClose}>
      <p>
        <DefectState defect={defect} /> <b>{defectText(defect)}</b>
      </p>
      {defect.photo_url && (
        <a href={defect.photo_url} target="_blank" rel="noreferrer">
          <img class="defect-picture" src={defect.photo_url} alt={t("Photo")} />
        </a>
      )}
      <DefectHistory defect={defect} />
      {defect.mended_at ? (
        <div class="form-actions">
          <Action look="danger" run={takeBack}>
            {t("Take back the sign-off")}
          </Action>
        </div>
      ) : (
        <Form submit={signOff} action={t("Sign off as mended")} beside={upgrade}>
          <Field
            name="note"
            label={t("What was done, and by whom?")}
            maxLength={LONGEST_NOTE}
            required
          />
        </Form>
      )}
    </Dialog>
  );
}

export function NewDefectDialog({ fleet, onClose }: { fleet: FleetData; onClose: () => void }) {
  const [id] = useState(newId);
  const lorries = fleet.lorries.filter(({ active }) => active);
  const save = (values: Values) => {
    const found = { note: values.text("note"), unsafe: values.text("unsafe") === "yes" };
    return api.POST("/api/v1/defects", { body: { id, lorry: values.text("lorry"), ...found } });
  };
  return (
    <RecordDialog title={t("Record a defect")} save={save} onClose={onClose}>
      <SelectField
        name="lorry"
        label={t("Lorry")}
        choices={lorries.map(({ plate }): Choice => [plate, plate])}
        blank={t("Choose…")}
        required
      />
      <Field name="note" label={t("What is wrong?")} maxLength={LONGEST_NOTE} required />
      <SafeOrNot />
    </RecordDialog>
  );
}
