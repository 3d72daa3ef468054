import { t } from "../shared/language";
import { company } from "../shared/session";
import { Icon } from "../shared/ui/Icon";

/** The link that rings the first number in what someone typed. */
export function telOf(typed: string | null | undefined): string | undefined {
  const number = typed?.normalize("NFKC").match(/\+?\d[\d ().-]*/)?.[0];
  return number && `tel:${number.replace(/[^+\d]/g, "")}`;
}

/** The number is in the stored session, so it is there with no connection. */
export function CallOffice() {
  const { phone, name } = company();
  const tel = telOf(phone);
  if (!tel) return <p>{t("Ring the planner at {name}.", { name })}</p>;
  return (
    <a class="button" href={tel}>
      <Icon name="phone" />
      {t("Call the office")}
    </a>
  );
}
