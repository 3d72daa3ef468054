import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { spanText } from "../../shared/time";
import { SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { ReasonField } from "../desk/Reason";
import { type Day, type Job, onJob } from "./day";

interface Props {
  board: Day;
  job: Job;
  swap: (form: Omit<Model["SwapForm"], "version">) => Promise<unknown>;
  back: ComponentChildren;
}

/** Lists only the jobs whose lorry can do this one, and that this lorry can do. */
export function SwapForm({ board, job, swap, back }: Props) {
  const load = () => read(api.GET("/api/v1/orders/{order_id}/swaps", onJob(job)));
  const live = useLive(load, [job.id], []);
  const [chosen, choose] = useState<number>();
  const label = (id: number) => {
    const other = board.jobs.find((one) => one.id === id);
    const plate = board.lorries.find((lorry) => lorry.id === other?.lorry_id)?.plate;
    return other ? `${plate} · ${spanText(other.start, other.end)} · ${other.customer}` : "";
  };
  return (
    <Loaded live={live}>
      {({ items }) => {
        const choice = items.find(({ order_id }) => order_id === chosen) ?? items[0];
        if (!choice) {
          return (
            <>
              <p>{t("No job can change lorries with this one. A re-plan may make room.")}</p>
              <div class="row">{back}</div>
            </>
          );
        }
        const submit = (values: Values) => {
          const reason = values.text("reason");
          const waiver_reason = choice.to_waive.length ? reason : null;
          return swap({ order_id: choice.order_id, reason, waiver_reason });
        };
        return (
          <Form
            action={choice.to_waive.length ? t("Waive and swap") : t("Swap them")}
            submit={submit}
            onInput={(values) => choose(Number(values.text("order_id")))}
            beside={back}
          >
            <SelectField
              name="order_id"
              label={t("Swap with")}
              hint={t("The two jobs change lorries, and both drivers are told.")}
              choices={items.map(({ order_id }) => [order_id, label(order_id)])}
            />
            {choice.to_waive.length > 0 && <Notice tone="warn">{choice.to_waive.join(" ")}</Notice>}
            <ReasonField usual={[t("The drivers asked"), t("The customer asked")]} />
          </Form>
        );
      }}
    </Loaded>
  );
}
