import { useState } from "preact/hooks";
import { Link, useLocation } from "wouter-preact";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { Loaded } from "../shared/ui/Loaded";
import { Heading, Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { doOrAsk, mustAsk } from "./asking";
import { feeAmount } from "./CancellingTerms";
import { OrderForm } from "./OrderForm";
import { type Body, merged } from "./orderBody";
import { type Choices, type Detail, inOffice, onOrder, readChoices, useDetail } from "./parts";

export default function ChangeOrder({ id }: { id: string }) {
  const detail = useDetail(id);
  const choices = useLive(readChoices, [], []);
  return (
    <div class="narrow stack">
      <Loaded live={detail}>
        {(found) => (
          <Loaded live={choices}>{(all) => <Change detail={found} choices={all} />}</Loaded>
        )}
      </Loaded>
    </div>
  );
}

function Change({ detail, choices }: { detail: Detail; choices: Choices }) {
  const [, navigate] = useLocation();
  const [opened] = useState(detail.order);
  const back = `/orders/${opened.id}`;
  const params = onOrder(opened.id);
  const save = async (typed: Body) => {
    const latest = await read(api.GET("/api/v1/orders/{order_id}", { params }));
    const body = merged(typed, opened, latest);
    const change = () => api.PUT("/api/v1/orders/{order_id}", { params, body });
    await doOrAsk(detail, change, { order: body, cancel: false }, t("The order is changed."));
    navigate(back, { replace: true });
    return [latest];
  };
  const held = detail.order.lorry || detail.order.subcontractor;
  return (
    <>
      <Heading title={t("Change order {ref}", { ref: opened.ref })} />
      {mustAsk(detail) && (
        <Notice tone="warn">
          {t("The cut-off has passed, so your change goes to the planner for approval.")}
        </Notice>
      )}
      {!inOffice() && !mustAsk(detail) && opened.agreed_price && (
        <Notice tone="info">
          {t("Its price is agreed, so a new time, place or load goes to the planner for approval.")}
        </Notice>
      )}
      {detail.cancellation_fee && (
        <Notice tone="info">
          {t("Cancelling now costs {fee}, and still will if the order is put off.", {
            fee: feeAmount(detail),
          })}
        </Notice>
      )}
      {inOffice() && held && (
        <Notice tone="info">
          {t("This job is with {holder}, who will be told of the change.", { holder: held })}
        </Notice>
      )}
      {opened.hire_id && (
        <Notice tone="info">
          {opened.tandem
            ? t(
                "This changes one day of the hire. The other cranes follow its times, its places and a heavier load.",
              )
            : t("This changes one lorry on one day of the hire.")}{" "}
          <Link href={`/hires/${opened.hire_id}/change`}>{t("Change the whole hire")}</Link>
        </Notice>
      )}
      <OrderForm
        from={opened}
        changing={opened}
        draft={`order:${opened.id}`}
        choices={choices}
        action={mustAsk(detail) ? t("Send request") : t("Save changes")}
        submit={save}
        beside={
          <Link href={back} class="button">
            {t("Back")}
          </Link>
        }
      />
    </>
  );
}
