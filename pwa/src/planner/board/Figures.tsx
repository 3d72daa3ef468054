import { t } from "../../shared/language";
import type { Day } from "./day";
import { proofText, shareText, tonnesText } from "./words";

export function Figures({ board }: { board: Day }) {
  const { jobs, kept, out, out_tonnage, satisfied, utilisation } = board.figures;
  const { lorries, lorries_working } = board.figures;
  const done = board.jobs.filter((job) => job.lorry_id && job.status === "done").length;
  const [verdict, note] = board.published_at
    ? proofText(board.proof)
    : [t("Not planned yet"), t("Press Plan now, or wait for the evening run")];
  const tiles = [
    [
      t("Jobs kept"),
      t("{count} of {total}", { count: kept, total: jobs }),
      t("{count} done", { count: done }),
    ],
    [
      t("Subcontracted"),
      tonnesText(out_tonnage),
      out === 1 ? t("1 job") : t("{count} jobs", { count: out }),
    ],
    [
      t("Satisfied jobs"),
      shareText(satisfied, kept),
      t("{count} with a favoured lorry", { count: satisfied }),
    ],
    [
      t("Utilisation"),
      shareText(utilisation),
      t("{count} of {total} lorries", { count: lorries_working, total: lorries }),
    ],
    [t("Plan"), verdict, note],
  ];
  return (
    <dl class="card board-figures">
      {tiles.map(([label, value, remark]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>
            <b>{value}</b> <small class="muted">{remark}</small>
          </dd>
        </div>
      ))}
    </dl>
  );
}
