import { newId } from "../api";
import { t } from "../language";
import { Action } from "./Action";
import { Dialog } from "./Dialog";
import { overlay } from "./Overlays";
import { Notice } from "./Text";

/** Shows the server's lines, one to a job, over whatever is open. True means save. */
export function askBeforeHolds(lines: string): Promise<boolean> {
  return new Promise((resolve) => {
    const answer = (save: boolean) => () => {
      close();
      resolve(save);
    };
    const close = overlay(
      <Dialog key={newId()} title={t("This puts work on hold")} onClose={answer(false)}>
        {lines.split("\n").map((line) => (
          <Notice key={line} tone="bad">
            {line}
          </Notice>
        ))}
        <p>
          {t("Nothing is saved yet. If you save, whoever has the work is told not to go ahead.")}
        </p>
        <div class="form-actions">
          <Action look="primary" run={answer(true)}>
            {t("Save and put on hold")}
          </Action>
          <Action run={answer(false)}>{t("Go back")}</Action>
        </div>
      </Dialog>,
    );
  });
}
