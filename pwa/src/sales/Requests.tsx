import { useState } from "preact/hooks";
import { api, type Model } from "../shared/api";
import { t } from "../shared/language";
import { PLANNERS } from "../shared/roles";
import { hasRole } from "../shared/session";
import { momentText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import type { Tone } from "../shared/ui/Text";
import { feeAmount } from "./CancellingTerms";
import { type Detail, inOffice } from "./parts";

type Request = Model["ChangeRequestView"];

/** The customer's latest late request, and its answer. Earlier ones are in the history. */
export function Requests({ detail, reload }: { detail: Detail; reload: () => void }) {
  const request = detail.requests.at(-1);
  if (!request || request.state === "withdrawn") return null;
  if (inOffice() && request.state !== "open") return null;
  const looks: Record<typeof request.state, [Tone, string]> = {
    open: ["warn", inOffice() ? t("The customer asks") : t("Waiting for the planner's answer")],
    approved: ["good", t("Your request was approved")],
    refused: ["bad", t("Your request was refused")],
    lapsed: ["plain", t("The job ended before your request was answered")],
  };
  const [tone, title] = looks[request.state];
  const others = request.with_it ?? [];
  const fee = detail.cancellation_fee;
  return (
    <section class={`notice stack tight late-request tone-${tone}`} aria-live="polite">
      <h2>{title}</h2>
      <p class="lines">{request.wording}</p>
      {others.length > 0 && (
        <details>
          <summary>
            {t("Other orders of the hire in this request: {count}", { count: others.length })}
          </summary>
          <p class="lines">{others.join("\n")}</p>
        </details>
      )}
      {request.state === "open" && request.cancel && fee && (
        <p>{t("Cancelling this late costs {fee}.", { fee: feeAmount(detail) })}</p>
      )}
      {request.answer && <p>{t("The planner says: {words}", { words: request.answer })}</p>}
      <small>
        {request.asked_by} · {momentText(request.asked_at)}
      </small>
      {request.state === "open" && (
        <Answers key={request.id} orderId={detail.order.id} request={request} reload={reload} />
      )}
    </section>
  );
}

function Answers(props: { orderId: number; request: Request; reload: () => void }) {
  const [note, setNote] = useState("");
  const params = { path: { order_id: props.orderId, request_id: props.request.id } };
  const answer = (approve: boolean) =>
    api
      .POST("/api/v1/orders/{order_id}/requests/{request_id}/answer", {
        params,
        body: { approve, note },
      })
      .then(props.reload);
  const withdraw = () =>
    api.DELETE("/api/v1/orders/{order_id}/requests/{request_id}", { params }).then(props.reload);
  if (!inOffice()) {
    return (
      <div class="row">
        <Action run={withdraw}>{t("Withdraw request")}</Action>
      </div>
    );
  }
  if (!hasRole(PLANNERS)) return <p>{t("A planner will answer this.")}</p>;
  return (
    <div class="row">
      <input
        aria-label={t("A word to the customer (optional)")}
        placeholder={t("A word to the customer (optional)")}
        maxLength={300}
        value={note}
        onInput={(event) => setNote(event.currentTarget.value)}
      />
      <Action look="primary" run={() => answer(true)}>
        {t("Approve")}
      </Action>
      <Action look="danger" run={() => answer(false)}>
        {t("Refuse")}
      </Action>
    </div>
  );
}
