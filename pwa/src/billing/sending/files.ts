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

export async function savePdf(path: string): Promise<void> {
  const response = await fetchFile(path);
  const header = response.headers.get("Content-Disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(header)?.[1];
  const [, quoted, bare] = /filename=(?:"([^"]+)"|([^;]+))/.exec(header) ?? [];
  const name = encoded ? decodeURIComponent(encoded) : (quoted ?? bare ?? "bill.pdf");
  saveBlob(await response.blob(), name);
}
