import { useEffect, useRef, useState } from "preact/hooks";
import { LimitUse, roomLeft } from "../billing/payments/CreditLimit";
import { api, type Model, read } from "../shared/api";
import { moneyText, numberText } from "../shared/format";
import { t } from "../shared/language";
import { classText } from "../shared/requirements";
import { Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import type { Body, HireTerms } from "./orderBody";
import { inOffice, type Order, useSettled } from "./parts";

type Found = Model["EstimateView"];

const CLICK_MS = 100;

/** The class and the price, as the form is filled in. */
export function Estimate(props: { typed?: Body; terms?: Partial<HireTerms>; changing?: Order }) {
  const { changing } = props;
  const { notes, nature, site_contact, site_phone, pickup_address, dropoff_address, ...asked } =
    useSettled(props.typed) ?? ({} as Body);
  const ready = Boolean(asked.ton_metres || (asked.lift_t && asked.radius_m));
  const hire = useSettled(props.terms);
  const body = { ...asked, customer_ref: undefined, hire, order_id: changing?.id };
  const ask = async () => (ready ? read(api.POST("/api/v1/estimates", { body })) : null);
  const { data, error } = useLive(ask, [body], []);
  // The last answer stays while the next is fetched, so the button below does not jump.
  const last = useRef<Found | null>(null);
  // Nor does it change under a finger, which would lift from beside the button.
  const pressed = usePressed();
  if ((data !== undefined || error) && !pressed.current) last.current = data ?? null;
  const found = last.current;
  const adding = Number((found?.hire ?? found)?.price?.total ?? 0);
  const limit = useCreditLimit(changing ? undefined : asked.customer, pressed.current);
  const waiting =
    error?.status === 0
      ? t("The price cannot be worked out with no connection.")
      : t("Give a weight with its reach, or a class, to see the crane and the price.");
  return (
    <>
      {found?.would_hold && (
        <Notice tone="bad">
          <strong>{t("Saved like this, the job is on hold.")}</strong> {found.would_hold}
        </Notice>
      )}
      {limit && roomLeft(limit, adding) < 0 && <LimitUse use={limit} adding={adding} />}
      <div class={`estimate tone-${found ? "info" : "plain"}`} aria-live="polite">
        {found ? <Answer found={found} changing={changing} /> : <span>{waiting}</span>}
      </div>
    </>
  );
}

/** Asked once for each customer, not at each change of the form. */
function useCreditLimit(customer: string | null | undefined, pressed: boolean) {
  const ask = async () =>
    customer && inOffice()
      ? read(api.GET("/api/v1/credit-check", { params: { query: { customer } } }))
      : null;
  const { data } = useLive(ask, [customer], []);
  const shown = useRef(data);
  if (!pressed) shown.current = data;
  return shown.current?.credit_limit;
}

function usePressed() {
  const pressed = useRef(false);
  const [, redraw] = useState({});
  useEffect(() => {
    const stop = new AbortController();
    const follow = ({ type }: Event) => {
      if (type === "pointerdown") pressed.current = true;
      // A touch clicks a moment after it ends.
      else
        setTimeout(() => {
          pressed.current = false;
          redraw({});
        }, CLICK_MS);
    };
    for (const type of ["pointerdown", "pointerup", "pointercancel"]) {
      addEventListener(type, follow, { signal: stop.signal });
    }
    return () => stop.abort();
  }, []);
  return pressed;
}

function Answer({ found, changing }: { found: Found; changing?: Order }) {
  const { crane_class, hire } = found;
  const price = hire ? hire.price : found.price;
  const need = numberText(found.needs_ton_metres);
  return (
    <>
      <div class="row apart">
        <strong>
          {crane_class
            ? t("You need a crane of {size}", { size: classText(crane_class) })
            : t("You need a crane of at least {need} t·m", { need })}
        </strong>
        {price && <strong class="sum">{moneyText(price.total, price.currency)}</strong>}
      </div>
      {hire && <span>{hire.summary}</span>}
      {found.beyond_fleet && (
        <span>{t("None of our own cranes can make this lift. We would try to hire one in.")}</span>
      )}
      {crane_class && crane_class !== found.needs_ton_metres && (
        <span>{t("The lift takes {need} t·m, and this is the next class up.", { need })}</span>
      )}
      {price && <PriceLines price={price} />}
      {!found.on_rate_card && !price && (
        <span>
          {inOffice()
            ? t(
                "No rate card covers this class, so there is no price. Agree one with the customer.",
              )
            : t("We have no listed price for this class. The office will quote you.")}
        </span>
      )}
      {found.short_notice && !changing && (
        <span class="of-lorries">
          {t("This is short notice. The planner will confirm a lorry.")}
        </span>
      )}
      {found.free_lorries && !found.would_hold && (
        <span class="of-lorries">
          {hire && `${t("On the first day:")} `}
          {freeText(found.free_lorries, found.why_none_free)}
        </span>
      )}
      {found.lift_only_would_fit && (
        <strong class="of-lorries">
          {t(
            "We could lift this piece, but not carry it. If it stays on one site, tick “Lift only”.",
          )}
        </strong>
      )}
    </>
  );
}

function freeText(plates: string[], whyNone: string | null): string {
  if (whyNone) return t("None of our lorries is free for it. {reason}", { reason: whyNone });
  return plates.length === 1
    ? t("1 of our lorries is free for it: {plate}.", { plate: plates[0] ?? "" })
    : t("{count} of our lorries are free for it.", { count: plates.length });
}

export function PriceLines({ price }: { price: Model["PriceView"] }) {
  const tax = Number(price.tax) ? [{ description: t("Tax"), amount: price.tax }] : [];
  return (
    <div class="price-lines">
      {[...price.charges, ...tax].map(({ description, amount }) => (
        <div key={description}>
          <span>{description}</span>
          <span>{moneyText(amount, price.currency)}</span>
        </div>
      ))}
      <small>
        {price.agreed
          ? t("This price is agreed. Tolls, parking and other extras are added.")
          : t("The bill follows the times on the job ticket, plus tolls and parking.")}
      </small>
    </div>
  );
}
