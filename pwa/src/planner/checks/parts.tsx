/** What the Checks tab and the register both show. */

import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { dayOf, dayText, timeText } from "../../shared/time";
import { Badge } from "../../shared/ui/Text";

export type Check = Model["CheckView"];
export type Defect = Model["DefectView"];

// Less than this is only the usual wait for signal.
const LATE_MS = 60 * 60_000;

/** With its year, since the record is kept for years. */
export const stamp = (at: string) => `${dayText(dayOf(at), true)} ${timeText(at)}`;

export function defectText({ item, note }: Defect): string {
  return item ? t("{field}: {fault}", { field: item, fault: note }) : note;
}

export function timeRemark({ at, received_at, unlikely_time }: Check | Defect): string | null {
  if (unlikely_time) return t("Time of receipt: the phone's clock looked wrong");
  const late = Date.parse(received_at) - Date.parse(at) > LATE_MS;
  return late ? t("Received {time}", { time: stamp(received_at) }) : null;
}

export function resultText({ answers }: Check): string {
  const items = answers.flatMap(({ item, ok }) => (ok ? [] : item)).join("; ");
  return items ? t("Defect: {items}", { items }) : t("All OK");
}

export function DefectState({ defect }: { defect: Defect }) {
  if (defect.mended_at) return <Badge tone="good">{t("Mended")}</Badge>;
  if (defect.unsafe) return <Badge tone="bad">{t("Unsafe")}</Badge>;
  return <Badge tone="warn">{t("Safe to use")}</Badge>;
}

export function DefectHistory({ defect }: { defect: Defect }) {
  const who = defect.reported_by;
  const unsafeAtFirst = defect.unsafe && defect.actions.every(({ kind }) => kind !== "made_unsafe");
  const report = unsafeAtFirst
    ? t("Reported as unsafe by {who}", { who })
    : t("Reported as safe to use by {who}", { who });
  const lines = [
    { at: defect.at, text: report, note: timeRemark(defect) },
    ...defect.actions.map((action) => ({ ...action, text: actionText(action) })),
  ];
  return (
    <ol class="defect-history">
      {lines.map(({ at, text, note }) => (
        <li key={at + text}>
          {note ? t("{field}: {fault}", { field: text, fault: note }) : text}{" "}
          <small class="muted">{stamp(at)}</small>
        </li>
      ))}
    </ol>
  );
}

function actionText({ kind, by: who }: Model["DefectActionView"]): string {
  switch (kind) {
    case "made_unsafe":
      return t("Marked unsafe by {who}", { who });
    case "signed_off":
      return t("Signed off by {who}", { who });
    case "reopened":
      return t("Sign-off taken back by {who}", { who });
  }
}
