import type { ComponentChildren } from "preact";
import { t } from "../../shared/language";
import { Heading, Tabs } from "../../shared/ui/Text";
import "./subcontracting.css";

export function Frame(props: { actions?: ComponentChildren; children: ComponentChildren }) {
  return (
    <div class="stack subcontracting">
      <Heading title={t("Subcontracting")}>{props.actions}</Heading>
      <Tabs
        tabs={[
          ["/subcontracting", t("Offers")],
          ["/subcontracting/pool", t("Subcontractors")],
          ["/subcontracting/settings", t("Settings")],
        ]}
      />
      {props.children}
    </div>
  );
}
