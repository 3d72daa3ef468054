import { t } from "../../shared/language";
import { Dialog } from "../../shared/ui/Dialog";
import { Facts } from "../../shared/ui/Text";
import type { Day } from "./day";
import { proofText, shareText, tonnesText } from "./words";

/** How good the plan is. The board itself shows only what a desk acts on. */
export function Figures({ board, onClose }: { board: Day; onClose: () => void }) {
  const { jobs, kept, subcontracted, uncovered, out_tonnage, satisfied } = board.figures;
  const { utilisation, lorries, lorries_working } = board.figures;
  const done = board.jobs.filter((job) => job.lorry_id && job.status === "done").length;
  const [verdict, note] = board.published_at
    ? proofText(board.proof)
    : [t("Not planned yet"), t("Press Plan now, or wait for the evening run")];
  const figure = (value: string | number, remark?: string) => (
    <>
      <b>{value}</b> {remark && <span class="muted">· {remark}</span>}
    </>
  );
  const ours = t("{count} of {total}", { count: kept, total: jobs });
  const working = t("{count} of {total} lorries", { count: lorries_working, total: lorries });
  const favoured = t("{count} with a favoured lorry", { count: satisfied });
  return (
    <Dialog title={t("The day in figures")} onClose={onClose}>
      <Facts
        items={[
          [t("On our lorries"), figure(ours, t("{count} done", { count: done }))],
          [t("Subcontracted"), figure(subcontracted ?? 0)],
          [t("Uncovered"), figure(uncovered ?? 0)],
          [t("Beyond the fleet"), figure(tonnesText(out_tonnage), t("Offered out or taken"))],
          [t("Satisfied jobs"), figure(shareText(satisfied, kept), favoured)],
          [t("Utilisation"), figure(shareText(utilisation), working)],
          [t("Plan"), figure(verdict, note)],
        ]}
      />
    </Dialog>
  );
}
