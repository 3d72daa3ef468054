import type { ComponentChildren } from "preact";
import type { Model } from "../shared/api";
import { t } from "../shared/language";

export type Change = Model["JobChangeView"];

interface LineProps {
  label: string;
  changes: Change[];
  text?: string | null;
  more?: string | null;
  /** Goes under the words. The children go beside them. */
  below?: ComponentChildren;
  children?: ComponentChildren;
}

export function Line({ label, changes, text, more, below, children }: LineProps) {
  const changed = changes.length > 0;
  return (
    <div class={changed ? "job-line changed" : "job-line"}>
      <div>
        <small class="muted">{changed ? t("{part}: changed", { part: label }) : label}</small>
        {text && <b>{text}</b>}
        {more && <p class="lines">{more}</p>}
        {below}
        <Was changes={changes} />
      </div>
      {children}
    </div>
  );
}

export function Was({ changes }: { changes: Change[] }) {
  return (
    <>
      {changes.map(
        ({ was }) =>
          was && (
            <p key={was} class="was lines">
              {was}
            </p>
          ),
      )}
    </>
  );
}
