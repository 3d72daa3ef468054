import { Link } from "wouter-preact";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { useLive } from "../shared/useLive";
import { StateBadge } from "./wording";

/** The invoices and credit notes that name an order, and nothing while there are none. */
export function OrderInvoices({ orderId }: { orderId: number }) {
  const params = { query: { order_id: orderId } };
  const load = () => read(api.GET("/api/v1/invoices", { params }));
  const documents = useLive(load, [orderId], ["bills"]).data?.items;
  if (!documents?.length) return null;
  return (
    <section class="card stack tight">
      <h2>{t("Invoices")}</h2>
      {documents.map(({ id, number, state }) => (
        <div key={id} class="row apart">
          <Link href={`/bills/invoices/${id}`}>{number}</Link>
          <StateBadge state={state} />
        </div>
      ))}
    </section>
  );
}
