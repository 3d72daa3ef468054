import type { Model } from "../../shared/api";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { BarChart } from "../../shared/ui/BarChart";
import { Dialog } from "../../shared/ui/Dialog";
import { Downloads } from "../../shared/ui/Downloads";
import { Failure } from "../../shared/ui/Loaded";
import { Notice } from "../../shared/ui/Text";
import type { Day } from "./day";
import { Solving, useSolve } from "./Solving";
import { tonnesText } from "./words";

type Run = Model["AlgorithmRun"];

function nameOf({ algorithm }: Run): string {
  const names: Record<string, string> = {
    optimal: t("Optimal"),
    experience: t("By experience"),
    size: t("By size"),
    versatility: t("By versatility"),
  };
  return names[algorithm] ?? algorithm;
}

export function Compare({ board, onClose }: { board: Day; onClose: () => void }) {
  const { data, error, reload } = useSolve(board.day, { aim: "compare" });
  return (
    <Dialog title={t("Compare the algorithms")} onClose={onClose} wide>
      <p class="muted">
        {t("Each plans this day’s orders from scratch, with no pins. Your plan does not change.")}
      </p>
      {error ? (
        <Failure error={error} retry={reload} />
      ) : data?.comparison ? (
        <>
          <Results runs={data.comparison} />
          <Downloads path={`/previews/${data.id}/comparison`} />
        </>
      ) : (
        <Solving preview={data} onCancel={onClose} />
      )}
    </Dialog>
  );
}

function Results({ runs }: { runs: Run[] }) {
  const columns: [string, (run: Run) => string | number][] = [
    [
      t("On our lorries"),
      ({ kept, out }) => t("{count} of {total}", { count: kept, total: kept + out }),
    ],
    [t("Beyond the fleet"), (run) => tonnesText(run.out_tonnage)],
    [t("Cost"), (run) => numberText(run.out_cost, 1)],
    [t("Satisfied jobs"), (run) => run.satisfied],
    [t("Lorries working"), (run) => run.lorries_working],
    [t("Seconds"), (run) => numberText(run.seconds)],
  ];
  const chart = (title: string, value: (run: Run) => number) => (
    <BarChart
      title={title}
      format={tonnesText}
      rows={runs.map((run) => ({ label: nameOf(run), values: [value(run)] }))}
    />
  );
  return (
    <>
      {runs.some((run) => run.fell_back) && (
        <Notice tone="bad">{t("A run failed, and its row shows the “experience” plan.")}</Notice>
      )}
      <div class="columns" style={{ "--column": "340px", gap: "24px" }}>
        {chart(t("Tonnage subcontracted (less is better)"), (run) => run.out_tonnage)}
        {chart(t("Satisfied tonnage (more is better)"), (run) => run.satisfied_tonnage)}
      </div>
      <div class="table-box">
        <table class="stacks">
          <thead>
            <tr>
              <th>{t("Algorithm")}</th>
              {columns.map(([label]) => (
                <th key={label} class="figure">
                  {label}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {runs.map((run) => (
              <tr key={run.algorithm}>
                <th scope="row">{nameOf(run)}</th>
                {columns.map(([label, text]) => (
                  <td key={label} class="figure" data-label={label}>
                    {text(run)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
