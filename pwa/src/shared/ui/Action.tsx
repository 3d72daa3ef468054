import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { asApiError, WENT_BACK } from "../api";
import { toast } from "./Toasts";

interface Props {
  run: () => unknown;
  /** Such as "primary", "danger", "quiet", "small" or "large". */
  look?: string;
  disabled?: boolean;
  children: ComponentChildren;
}

/** A button that cannot be pressed twice while it works, and that says why it failed. */
export function Action({ run, look = "", disabled, children }: Props) {
  const [busy, setBusy] = useState(false);
  const press = async () => {
    setBusy(true);
    try {
      await run();
    } catch (fault) {
      const { code, message } = asApiError(fault);
      if (code !== WENT_BACK) toast(message, "bad");
    }
    setBusy(false);
  };
  return (
    <button
      type="button"
      class={`button ${look}`}
      disabled={busy || disabled}
      aria-busy={busy}
      onClick={press}
    >
      {children}
    </button>
  );
}
