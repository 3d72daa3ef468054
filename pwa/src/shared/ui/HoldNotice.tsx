import type { ComponentChildren } from "preact";
import type { Model } from "../api";
import { t } from "../language";
import { Notice } from "./Text";

export function HoldNotice(props: {
  hold?: Model["HoldView"] | null;
  children?: ComponentChildren;
}) {
  if (!props.hold) return null;
  return (
    <Notice tone="bad">
      <p>
        <strong>{t("On hold.")}</strong> {props.hold.reason}
      </p>
      {props.children}
    </Notice>
  );
}
