import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { toast } from "../../shared/ui/Toasts";

/** A link to pass on, with other ways of sending it as children. */
export function LinkBox(props: { label: string; url: string; children?: ComponentChildren }) {
  const { label, url, children } = props;
  const box = useRef<HTMLInputElement>(null);
  const copy = async () => {
    box.current?.select();
    // Plain HTTP has no clipboard, so there the link is only selected.
    if (!navigator.clipboard) return;
    await navigator.clipboard.writeText(url);
    toast(t("The link is copied."));
  };
  return (
    <>
      <input ref={box} readOnly aria-label={label} value={url} />
      <div class="row link-actions">
        <Action run={copy}>{t("Copy")}</Action>
        {children}
        <a class="button" href={new URL(url).pathname} target="_blank" rel="noopener">
          {t("Open")}
        </a>
      </div>
    </>
  );
}
