import type { ComponentChildren } from "preact";
import { PhoneLink } from "../../customer/PhoneLink";
import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { tonnes } from "../../shared/requirements";
import { dayText, nearTimeText } from "../../shared/time";
import { Facts } from "../../shared/ui/Text";
import "./quotes.css";

export type Request = Model["PriceRequestView"];

/** A visitor's own words, with what can be done about them as children. */
export function RequestCard(props: { request: Request; children?: ComponentChildren }) {
  const { request, children } = props;
  const { name, company, day, details } = request;
  return (
    <article class="card stack price-request">
      <div class="row apart">
        <h3>{t("{name} asks for a price", { name: company ?? name })}</h3>
        <small class="muted">{nearTimeText(request.asked_at)}</small>
      </div>
      <Facts
        items={[
          [t("Load"), [request.load, tonnes(request.lift_t)].filter(Boolean).join(" · ")],
          [t("From"), request.pickup],
          [t("To"), request.dropoff],
          [t("Day"), day && dayText(day)],
          [t("Details"), details && <span class="lines">{details}</span>],
          [t("Name"), company && name],
          [t("Phone"), <PhoneLink key="phone" {...request} />],
          [t("E-mail"), request.email],
        ]}
      />
      {children && <div class="row">{children}</div>}
    </article>
  );
}
