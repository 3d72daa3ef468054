import { onOrder } from "../../sales/parts";
import { api, type Model, read } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { PLANNERS } from "../../shared/roles";
import { hasRole } from "../../shared/session";
import { momentText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { extraName } from "../../shared/ui/Ticket";
import { useLive } from "../../shared/useLive";
import { saved } from "../fleet/fleetData";
import "./desk.css";

type Report = Model["LateReportView"];

/** What a phone sent after the job became final. It draws nothing while none waits. */
export function LateReports({ orderId }: { orderId: number }) {
  const params = onOrder(orderId);
  const load = () => read(api.GET("/api/v1/orders/{order_id}/late-reports", { params }));
  const reports = useLive(load, [orderId], ["alerts"]).data?.items;
  if (!reports?.length) return null;
  const answer = async ({ id }: Report, apply: boolean) => {
    const body = { ids: [id], apply };
    await api.POST("/api/v1/orders/{order_id}/late-reports", { params, body });
    saved();
  };
  return (
    <section class="card stack tight" aria-label={t("Late reports")}>
      <h2>{t("Late reports")}</h2>
      <p class="muted">
        {t(
          "These came after the job was invoiced, paid for or a week old, so nothing has changed.",
        )}
      </p>
      <ul class="desk-rows">
        {reports.map((report) => (
          <li key={report.id}>
            <div>
              <b>{report.what}</b> <span class="lines">{wordsOf(report)}</span>
              <small class="muted">
                {report.holder} · {momentText(report.at ?? report.received_at)}
              </small>
              {report.photo_url && (
                <a class="record-photo" href={report.photo_url} target="_blank" rel="noreferrer">
                  <img src={report.photo_url} alt={report.what} />
                </a>
              )}
            </div>
            {hasRole(PLANNERS) && (
              <div class="row">
                <Action look="small" run={() => answer(report, true)}>
                  {t("Apply")}
                </Action>
                <Action look="small" run={() => answer(report, false)}>
                  {t("Set aside")}
                </Action>
              </div>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}

function wordsOf({ signer, note, extras }: Report): string {
  const sums = (extras ?? []).map(
    (one) => `${one.note ?? extraName(one.kind)} ${moneyText(one.amount)}`,
  );
  return [signer, note, ...sums].filter(Boolean).join(" · ");
}
