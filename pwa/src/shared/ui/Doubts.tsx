/** Asks whether doubted figures are right before a form is saved. The server says which are. */

import { useState } from "preact/hooks";
import { ApiError, api, type Model } from "../api";
import { t } from "../language";
import { PLANNERS } from "../roles";
import { hasRole } from "../session";
import { Action } from "./Action";
import { Dialog } from "./Dialog";
import { Notice } from "./Text";

type Doubt = Model["DoubtView"];
type Doubted = { order_id?: number | null; lorry_id?: number | null };

/** `ask` gives the keys of what was said to be right, or throws so that the form marks it. */
export function useDoubts() {
  const [open, setOpen] = useState<{ doubts: Doubt[]; answer: (right: boolean) => void }>();
  const ask = async (found: Promise<Model["DoubtsView"]>): Promise<string[]> => {
    const { doubts } = await found;
    if (!doubts.length) return [];
    const right = await new Promise<boolean>((answer) => setOpen({ doubts, answer }));
    setOpen(undefined);
    if (right) return doubts.map(({ key }) => key);
    const fields = Object.fromEntries(doubts.map(({ field, message }) => [field, message]));
    throw new ApiError(422, "invalid", t("Check the marked fields."), fields);
  };
  const dialog = open && (
    <Dialog title={t("Are these figures right?")} onClose={() => open.answer(false)}>
      <DoubtNotices doubts={open.doubts} />
      <div class="form-actions">
        <Action look="primary" run={() => open.answer(false)}>
          {t("Correct them")}
        </Action>
        <Action run={() => open.answer(true)}>{t("They are right")}</Action>
      </div>
    </Dialog>
  );
  return [ask, dialog] as const;
}

export function DoubtNotices({ doubts = [] }: { doubts?: Doubt[] }) {
  return (
    <>
      {doubts.map(({ key, message }) => (
        <Notice key={key} tone="warn">
          {message}
        </Notice>
      ))}
    </>
  );
}

export async function confirmFigures({ order_id, lorry_id }: Doubted, keys: string[]) {
  const body = { keys };
  if (order_id) {
    const params = { path: { order_id } };
    await api.POST("/api/v1/orders/{order_id}/confirm-figures", { params, body });
  } else if (lorry_id) {
    const params = { path: { lorry_id } };
    await api.POST("/api/v1/lorries/{lorry_id}/confirm-figures", { params, body });
  }
}

/** Only a planner's word settles a doubt. If it is lost, the save stands and the board asks. */
export async function confirmSaved(record: Doubted, keys: string[]) {
  if (keys.length && hasRole(PLANNERS)) {
    await confirmFigures(record, keys).catch(() => undefined);
  }
}
