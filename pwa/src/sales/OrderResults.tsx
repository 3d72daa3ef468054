import { api } from "../shared/api";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Downloads } from "../shared/ui/Downloads";
import { Loaded } from "../shared/ui/Loaded";
import type { Period } from "../shared/ui/PeriodPicker";
import type { Status } from "../shared/ui/Status";
import { Empty } from "../shared/ui/Text";
import { usePages } from "../shared/usePages";
import { OrderTable } from "./OrderTable";
import { inOffice } from "./parts";

type Query = Partial<Period> & { q?: string; customer_id?: number; status?: Status };

function noneText({ q, status, first_day = "", last_day = "" }: Query): string {
  if (q) return t("No order matches “{words}”.", { words: q });
  if (last_day < first_day) return t("The last day is before the first.");
  return status || first_day ? t("No order matches this filter.") : t("No orders yet.");
}

/** Orders of any day, the newest first. */
export function OrderResults({ query }: { query: Query }) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/orders", { params: { query: { ...query, cursor } } });
  const { live, more } = usePages(page, [query], ["orders"]);
  return (
    <Loaded live={live}>
      {({ items }) =>
        items.length ? (
          <>
            <OrderTable orders={items} withDay withCustomer={inOffice() && !query.customer_id} />
            <div class="row apart">
              <Downloads
                path={`/orders/download?${new URLSearchParams(query as Record<string, string>)}`}
              />
              {more && <Action run={more}>{t("Show more")}</Action>}
            </div>
          </>
        ) : (
          <Empty icon="search" title={noneText(query)} />
        )
      }
    </Loaded>
  );
}
