/** Names that may be one customer's, and names that were. */

import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, read } from "../shared/api";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { askFirst } from "../shared/ui/askFirst";
import { Icon } from "../shared/ui/Icon";
import { complain } from "../shared/ui/Toasts";
import { useLive } from "../shared/useLive";
import { MergeDialog } from "./MergeDialog";

type Named = Model["IdAndName"];
const FIRST_SHOWN = 3;

export function LikelyPairs() {
  const live = useLive(() => read(api.GET("/api/v1/customer-twins")), [], ["customers"]);
  const [merging, setMerging] = useState<Model["TwinPair"]>();
  const [all, setAll] = useState(false);
  const pairs = live.data?.items ?? [];
  const tellApart = async ({ twin, kept }: Model["TwinPair"]) => {
    const params = { path: { customer_id: twin.id } };
    await api.POST("/api/v1/customers/{customer_id}/distinct", {
      params,
      body: { other: kept.id },
    });
    live.reload();
  };
  const link = ({ id, name }: Named) => <Link href={`/customers/${id}`}>{name}</Link>;
  return (
    <>
      {pairs.length > 0 && (
        <section class="card stack">
          <h2>{t("These may be the same customer")}</h2>
          {pairs.slice(0, all ? undefined : FIRST_SHOWN).map((pair) => (
            <div key={`${pair.twin.id} ${pair.kept.id}`} class="row apart">
              <span class="twin-names">
                {link(pair.kept)} · {link(pair.twin)}
              </span>
              <div class="row">
                <Action look="small" run={() => setMerging(pair)}>
                  {t("Merge…")}
                </Action>
                <Action look="small quiet" run={() => tellApart(pair)}>
                  {t("Not the same")}
                </Action>
              </div>
            </div>
          ))}
          {!all && pairs.length > FIRST_SHOWN && (
            <Action look="small" run={() => setAll(true)}>
              {t("Show more")}
            </Action>
          )}
        </section>
      )}
      {merging && <MergeDialog {...merging} onClose={() => setMerging(undefined)} />}
    </>
  );
}

export function FormerNames({ customer }: { customer: Named }) {
  const path = { customer_id: customer.id };
  const load = () =>
    read(api.GET("/api/v1/customers/{customer_id}/former-names", { params: { path } }));
  const live = useLive(load, [customer.id], ["customers"]);
  const free = async ({ id, name }: Named) => {
    const title = t("Remove {name}", { name });
    const text = t("An order or a sheet with this name will then add a new customer.");
    if (!(await askFirst({ title, text, yes: t("Remove") }))) return;
    const params = { path: { ...path, name_id: id } };
    await api.DELETE("/api/v1/customers/{customer_id}/former-names/{name_id}", { params });
    live.reload();
  };
  if (!live.data?.items.length) return null;
  return (
    <div class="row twin-choice">
      <span class="muted">{t("Also known as")}</span>
      {live.data.items.map((former) => (
        <button
          key={former.id}
          type="button"
          class="button small"
          aria-label={t("Remove {name}", { name: former.name })}
          onClick={() => free(former).catch(complain)}
        >
          {former.name}
          <Icon name="close" />
        </button>
      ))}
    </div>
  );
}
