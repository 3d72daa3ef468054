import { send } from "../../shared/api";
import { Action } from "../../shared/ui/Action";

/** Fetched rather than linked, so that a template is headed in the language on screen. */
async function save(path: string, format: string): Promise<void> {
  const response = await send(new Request(`/api/v1/sheets/${path}?format=${format}`));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = `${path.replace("/", "-")}.${format}`;
  link.click();
  // Safari reads the address some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function Files({ label, path }: { label: string; path: string }) {
  return (
    <fieldset class="row" aria-label={label}>
      <small class="muted">{label}</small>
      {["xlsx", "csv"].map((format) => (
        <Action key={format} look="small" run={() => save(path, format)}>
          {format.toUpperCase()}
        </Action>
      ))}
    </fieldset>
  );
}
