/** Small things that the sales screens share. */

import { useEffect, useState } from "preact/hooks";
import { Link, useSearchParams } from "wouter-preact";
import { api, type Model, read } from "../shared/api";
import { t } from "../shared/language";
import { STAFF } from "../shared/roles";
import { hasRole } from "../shared/session";
import { Icon } from "../shared/ui/Icon";
import { Tabs } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import "./sales.css";

export type Order = Model["OrderView"];
export type Detail = Model["OrderDetail"];
export type Choices = Model["OrderChoices"];

const TYPING_PAUSE_MS = 250;

export const inOffice = (): boolean => hasRole(STAFF);
export const onOrder = (id: number | string) => ({ path: { order_id: Number(id) } });

/** A line may break between plates, but not inside one. */
export const platesText = (plates: string[]): string =>
  plates.map((plate) => plate.replaceAll(" ", "\u00a0")).join(", ");

export const readChoices = () => read(api.GET("/api/v1/order-choices"));

/** Orders and customers hold drivers' codes, but the office knows them by name. */
export function useDriverNames(): (codes: string[]) => string {
  const load = async () => (inOffice() ? (await readChoices()).drivers : []);
  const names = new Map(useLive(load, [], ["fleet"]).data?.map(({ code, label }) => [code, label]));
  return (codes) => codes.map((code) => names.get(code) ?? code).join(", ");
}

export function useDetail(id: string) {
  const load = () => read(api.GET("/api/v1/orders/{order_id}/detail", { params: onOrder(id) }));
  return useLive(load, [id], ["orders"]);
}

export function mountingChoices(): [string, string][] {
  return [
    ["front", t("Front")],
    ["centre", t("Centre")],
    ["rear", t("Rear")],
  ];
}

export function NewOrderButton({ customer }: { customer?: string }) {
  const query = customer ? `?${new URLSearchParams({ customer })}` : "";
  return (
    <Link href={`/orders/new${query}`} class="button primary">
      <Icon name="plus" />
      {t("New order")}
    </Link>
  );
}

export function OrderTabs() {
  const offices: [string, string][] = [
    ["/orders/quotes", t("Quotes")],
    ["/orders/free", t("Still free")],
  ];
  const more = inOffice() ? offices : [];
  return (
    <Tabs tabs={[["/orders", t("Orders")], ...more, ["/orders/classes", t("Crane classes")]]} />
  );
}

export function CustomerTabs() {
  return (
    <Tabs
      tabs={[
        ["/customers", t("Customers")],
        ["/customers/terms", t("Terms")],
      ]}
    />
  );
}

/** The value as it was when typing last paused. */
export function useSettled<T>(value: T): T {
  const [settled, settle] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => settle(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** The search in the address, so that going back from a result finds it again. */
export function useSearch(): [string, (q: string) => void] {
  const [params, setParams] = useSearchParams();
  const search = (q: string) => {
    const next = new URLSearchParams(location.search);
    q ? next.set("q", q) : next.delete("q");
    setParams(next, { replace: true });
  };
  return [params.get("q") ?? "", search];
}

export function SearchBox(props: { label: string; value: string; onChange: (q: string) => void }) {
  const [typed, setTyped] = useState(props.value);
  const settled = useSettled(typed).trim();
  useEffect(() => {
    if (settled !== props.value) props.onChange(settled);
  }, [settled]);
  useEffect(() => {
    if (settled !== props.value) setTyped(props.value);
  }, [props.value]);
  return (
    <div class="search-box">
      <Icon name="search" />
      <input
        type="search"
        aria-label={props.label}
        placeholder={props.label}
        maxLength={120}
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
    </div>
  );
}
