import { t } from "../language";
import { applyUpdate, update } from "../serviceWorker";
import { useStore } from "../store";
import { Action } from "./Action";

/** Offered and never forced, since a reload could cut a signature short. */
export function UpdateNotice() {
  if (!useStore(update)) return null;
  return (
    <div class="offline tone-info row apart no-print" role="status">
      {t("A new version of the app is ready.")}
      <Action run={applyUpdate}>{t("Update")}</Action>
    </div>
  );
}
