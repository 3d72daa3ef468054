import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { api, read } from "../shared/api";
import { dropDraft } from "../shared/drafts";
import { t } from "../shared/language";
import { classText } from "../shared/requirements";
import { dayOf } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { askFirst } from "../shared/ui/askFirst";
import { confirmSaved, useDoubts } from "../shared/ui/Doubts";
import { Field, SelectField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Notice } from "../shared/ui/Text";
import { CustomerField } from "./CustomerField";
import { Estimate } from "./Estimate";
import { HireFields } from "./hires/HireFields";
import { NonStop } from "./hires/NonStop";
import { MoreFields } from "./MoreFields";
import { type Body, bodyOf, checkLift, type HireTerms, onTheForm, termsOf } from "./orderBody";
import { Places } from "./Places";
import { type Choices, inOffice, type Order } from "./parts";
import { TimeFields } from "./TimeFields";

interface Props {
  /** What the fields start from. */
  from: Partial<Order>;
  changing?: Order;
  /** A new order's day, if not tomorrow. */
  day?: string;
  choices: Choices;
  action: string;
  /** Gives the orders that it saved. */
  submit: (body: Body, hire: HireTerms | undefined, values: Values) => Promise<{ id: number }[]>;
  /** Offers more days or lorries, starting from these. */
  hire?: Partial<HireTerms>;
  /** A quote has a price of its own, and no ref. */
  quoting?: boolean;
  /** The form is for every day of a hire. */
  dayless?: boolean;
  /** More fields, above the button. */
  children?: ComponentChildren;
  beside?: ComponentChildren;
  /** The name under which what is typed is kept. */
  draft: string;
  /** The draft was sent once, and no answer came. */
  unanswered?: boolean;
  onAfresh?: () => void;
}

export function OrderForm(props: Props) {
  const [round, setRound] = useState(0);
  const [restored, setRestored] = useState(false);
  const startAfresh = async () => {
    const text = t("What you typed here will be lost.");
    if (!(await askFirst({ title: t("Start afresh?"), text, yes: t("Clear the form") }))) return;
    dropDraft(props.draft);
    props.onAfresh?.();
    setRestored(false);
    setRound(round + 1);
  };
  return (
    <>
      {(restored || props.unanswered) && (
        <Notice tone={props.unanswered ? "warn" : "info"}>
          <div class="row apart">
            {props.unanswered
              ? t("You sent this order, but no answer came. Send it again: it is placed only once.")
              : t("Your unsent draft is back.")}
            <Action look="small" run={startAfresh}>
              {t("Start afresh")}
            </Action>
          </div>
        </Notice>
      )}
      <OrderFields key={round} {...props} onRestore={() => setRestored(true)} />
    </>
  );
}

function OrderFields(props: Props & { onRestore: () => void }) {
  const { from, changing, day, choices, action, submit, beside, draft, onRestore } = props;
  const { hire, quoting, dayless } = props;
  const [typed, setTyped] = useState<Body>();
  const [terms, setTerms] = useState(hire?.lorries ? hire : undefined);
  const [ask, asking] = useDoubts();
  const send = async (values: Values) => {
    const body = bodyOf(values);
    checkLift(body, changing);
    const figures = { ...body, order_id: changing?.id };
    const keys = await ask(read(api.POST("/api/v1/order-doubts", { body: figures })));
    for (const saved of await submit(body, hire && termsOf(values), values)) {
      await confirmSaved({ order_id: saved.id }, keys);
    }
  };
  const follow = (values: Values) => {
    setTyped(bodyOf(values));
    setTerms(termsOf(values));
  };
  const classes = [...new Set([...choices.classes, from.ton_metres])]
    .flatMap((size) => (size ? [size] : []))
    .sort((a, b) => a - b);
  return (
    <div class="card order-form">
      <Form
        submit={(values) => send(values).catch((error) => Promise.reject(onTheForm(error)))}
        action={action}
        beside={beside}
        draft={draft}
        onRestore={onRestore}
        onInput={follow}
      >
        {inOffice() && (
          <CustomerField
            value={from.customer}
            typed={typed?.customer}
            names={choices.customers}
            quoting={quoting}
          />
        )}
        <Field
          name="nature"
          label={t("What is the load?")}
          value={from.nature}
          placeholder={t("Such as steel or machinery")}
          list="natures"
          autocomplete="off"
        />
        <div class="stack tight">
          <div class="columns of-lift">
            <Field
              name="lift_t"
              label={t("Weight (tonnes)")}
              value={from.lift_t}
              inputMode="decimal"
            />
            <Field
              name="radius_m"
              label={t("Reach (metres)")}
              value={from.radius_m}
              inputMode="decimal"
            />
            {classes.length ? (
              <SelectField
                name="ton_metres"
                label={t("Or a crane class")}
                value={from.ton_metres}
                blank={t("Work it out for me")}
                choices={classes.map((size) => [size, classText(size)])}
              />
            ) : (
              <Field name="ton_metres" label={t("Or a crane class (t·m)")} inputMode="decimal" />
            )}
          </div>
          <small class="muted">
            {t("The heaviest piece, and how far from the crane it is lifted or set down.")}{" "}
            <a href="/orders/classes" target="_blank" rel="noopener">
              {t("What each class can lift")}
            </a>
          </small>
        </div>
        <Places
          from={from}
          customer={(typed ?? from).customer ?? undefined}
          liftOnly={Boolean((typed ?? from).lift_only)}
        />
        <TimeFields from={from} typed={typed} changing={changing} day={day} dayless={dayless} />
        {hire && (
          <details open={Boolean(hire.last_day || (hire.lorries ?? 1) > 1) || undefined}>
            <summary>{t("More days or lorries")}</summary>
            <HireFields from={hire} now={terms} firstDay={typed?.start && dayOf(typed.start)} />
          </details>
        )}
        <MoreFields from={from} choices={choices} isNew={!changing} quoting={quoting} />
        <NonStop typed={typed} canHire={Boolean(hire)} />
        <Estimate typed={typed} terms={hire && terms} changing={changing} />
        {props.children}
      </Form>
      {asking}
      <Suggestions id="customer-names" words={choices.customers} />
      <Suggestions id="natures" words={choices.natures} />
    </div>
  );
}

function Suggestions({ id, words }: { id: string; words: string[] }) {
  return (
    <datalist id={id}>
      {words.map((word) => (
        <option key={word} value={word} />
      ))}
    </datalist>
  );
}
