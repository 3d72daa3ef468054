import type { Model } from "../../shared/api";
import { PrintButton } from "../Frame";

export function InvoiceDelivery(_: { invoice: Model["InvoiceView"] }) {
  return <PrintButton />;
}
