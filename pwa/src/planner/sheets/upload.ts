import { HOLDS_SHOWN, type Model, send } from "../../shared/api";
import type { Kind } from "./kinds";

export type Report = Model["ImportReport"];

export interface Upload {
  file: File;
  /** A heading's place to a column's name, or to "" to ignore it. */
  columns: Record<string, string>;
  /** By the question's name. */
  answers: Record<string, string>;
  /** Sets aside what is remembered for these headings. */
  afresh: boolean;
}

export async function sendSheet(
  kind: Kind,
  upload: Upload,
  dryRun: boolean,
  holdsShown = false,
): Promise<Report> {
  const body = new FormData();
  body.set("file", upload.file);
  body.set("dry_run", String(dryRun));
  body.set("as_the_form", "true");
  body.set("columns", JSON.stringify(upload.columns));
  body.set("answers", JSON.stringify(upload.answers));
  body.set("afresh", String(upload.afresh));
  const headers = holdsShown ? HOLDS_SHOWN : {};
  const response = await send(
    new Request(`/api/v1/sheets/${kind.name}`, { method: "POST", body, headers }),
  );
  return response.json();
}
