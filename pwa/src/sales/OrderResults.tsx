import { api } from "../shared/api";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Downloads } from "../shared/ui/Downloads";
import { Loaded } from "../shared/ui/Loaded";
import { Empty } from "../shared/ui/Text";
import { usePages } from "../shared/usePages";
import { OrderTable } from "./OrderTable";
import { inOffice } from "./parts";

/** Orders of any day, the newest first. */
export function OrderResults({ query }: { query: { q?: string; customer_id?: number } }) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/orders", { params: { query: { ...query, cursor } } });
  const { live, more } = usePages(page, [query], ["orders"]);
  const none = query.q ? t("No order matches “{words}”.", { words: query.q }) : t("No orders yet.");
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
          <Empty icon="search" title={none} />
        )
      }
    </Loaded>
  );
}
