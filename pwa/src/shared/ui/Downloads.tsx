import { send } from "../api";
import { t } from "../language";
import { Action } from "./Action";
import { Icon } from "./Icon";

/** A name in another script comes encoded, after a plain one that has lost those letters. */
function nameIn(disposition: string): string | undefined {
  const encoded = disposition.match(/filename\*=UTF-8''([^;]+)/)?.[1];
  return encoded ? decodeURIComponent(encoded) : disposition.match(/filename="?([^";]+)/)?.[1];
}

/** Fetched rather than linked, so that its headings are in the language on screen. */
export function fetchFile(path: string, format?: string): Promise<Response> {
  const address = new URL(`/api/v1${path}`, location.origin);
  if (format) address.searchParams.set("format", format);
  return send(new Request(address));
}

export async function saveFile(path: string, format?: string): Promise<void> {
  const response = await fetchFile(path, format);
  const name = nameIn(response.headers.get("Content-Disposition") ?? "");
  saveBlob(await response.blob(), name ?? `list.${format}`);
}

export function saveBlob(blob: Blob, name: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  // Safari reads the address some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A list as a file. `path` follows /api/v1, and may have a query of its own. */
export function Downloads({ path, label }: { path: string; label?: string }) {
  return (
    <fieldset class="row no-print" aria-label={label ?? t("Download")}>
      {label && <small class="muted">{label}</small>}
      {["xlsx", "csv"].map((format) => (
        <Action key={format} look="small" run={() => saveFile(path, format)}>
          <Icon name="download" />
          {format.toUpperCase()}
        </Action>
      ))}
    </fieldset>
  );
}
