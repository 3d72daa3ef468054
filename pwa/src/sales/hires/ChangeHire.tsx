import { useState } from "preact/hooks";
import { Link, useLocation } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Loaded } from "../../shared/ui/Loaded";
import { Empty, Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { OrderForm } from "../OrderForm";
import { type Body, merged } from "../orderBody";
import { type Choices, type Order, onOrder, readChoices } from "../parts";
import { FromDay } from "./dialogs";
import { type Hire, ordersToCome, useHire, usualOf } from "./hire";
import { changeHire } from "./steps";

export default function ChangeHire({ id }: { id: string }) {
  const hire = useHire(id);
  const choices = useLive(readChoices, [], []);
  return (
    <div class="narrow stack">
      <Loaded live={hire}>
        {(found) => <Loaded live={choices}>{(all) => <From hire={found} choices={all} />}</Loaded>}
      </Loaded>
    </div>
  );
}

/** The day comes first, since the form starts from how the hire stands on it. */
function From({ hire, choices }: { hire: Hire; choices: Choices }) {
  const [day, setDay] = useState(ordersToCome(hire)[0]?.day ?? "");
  const base = usualOf(
    hire,
    ordersToCome(hire).filter((order) => order.day >= day),
  );
  return (
    <>
      <Heading title={t("Change hire {ref}", { ref: hire.ref })} />
      {base ? (
        <>
          <div onInput={(event) => setDay((event.target as HTMLSelectElement).value)}>
            <FromDay hire={hire} value={day} />
          </div>
          <Change key={day} hire={hire} choices={choices} base={base} day={day} />
        </>
      ) : (
        <Empty title={t("This hire has no order left to change from that day.")} />
      )}
    </>
  );
}

function Change(props: { hire: Hire; choices: Choices; base: Order; day: string }) {
  const { hire, choices, day } = props;
  const [, navigate] = useLocation();
  const [opened] = useState(props.base);
  const back = `/hires/${hire.id}`;
  const save = async (typed: Body) => {
    const latest = await read(api.GET("/api/v1/orders/{order_id}", { params: onOrder(opened.id) }));
    const order = merged(typed, opened, latest);
    await changeHire(hire, { from_day: day, based_on: opened.id, order });
    navigate(back, { replace: true });
    return ordersToCome(hire).filter((one) => one.day >= day);
  };
  return (
    <OrderForm
      from={opened}
      changing={opened}
      dayless
      draft={`hire:${hire.id}`}
      choices={choices}
      action={t("Preview")}
      submit={save}
      beside={
        <Link href={back} class="button">
          {t("Back")}
        </Link>
      }
    />
  );
}
