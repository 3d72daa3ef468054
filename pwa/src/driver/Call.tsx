import { t } from "../shared/language";
import { company } from "../shared/session";
import { Icon } from "../shared/ui/Icon";

/** A number as someone typed it, and the server's link for each that it holds. */
export interface Phone {
  phone?: string | null;
  phone_links?: { number: string; url: string }[];
}

export function linksOf({ phone, phone_links }: Phone) {
  if (phone_links) return phone_links;
  // An older release stored it with no links, and the server may be out of reach.
  const number = phone?.normalize("NFKC").match(/\+?\d[\d ().-]*/)?.[0];
  return number ? [{ number, url: `tel:${number.replace(/\(0\)|[^+\d]/g, "")}` }] : [];
}

/** A button for each number. Where there are several, each says which it rings. */
export function CallButtons({ to, label }: { to: Phone; label: string }) {
  const links = linksOf(to);
  const buttons = links.map(({ number, url }) => (
    <a key={url} class="button" href={url}>
      <Icon name="phone" />
      {links.length > 1 ? (
        <span>
          {label}
          <br />
          <small>{number}</small>
        </span>
      ) : (
        label
      )}
    </a>
  ));
  return links.length > 1 ? (
    <div class="call-buttons stack tight">{buttons}</div>
  ) : (
    (buttons[0] ?? null)
  );
}

/** The number is in the stored session, so it is there with no connection. */
export function CallOffice() {
  const office = company();
  if (!linksOf(office).length)
    return <p>{t("Ring the planner at {name}.", { name: office.name })}</p>;
  return <CallButtons to={office} label={t("Call the office")} />;
}
