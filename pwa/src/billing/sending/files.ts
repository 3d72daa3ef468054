import { send } from "../../shared/api";

/** Fetched rather than linked, so that it is in the language on screen. */
export const fetchFile = (path: string) =>
  send(new Request(new URL(`/api/v1${path}`, location.origin)));

export const invoicePdfPath = (id: number, tickets: boolean) =>
  `/invoices/${id}/pdf${tickets ? "?tickets=true" : ""}`;

export function saveBlob(blob: Blob, name: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  // Safari reads the address some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
