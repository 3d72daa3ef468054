import { t } from "../../shared/language";
import { Icon } from "../../shared/ui/Icon";

export function Reach({ to }: { to: { call_url: string | null; whatsapp_url: string } }) {
  return (
    <>
      {to.call_url && (
        <a class="button small" href={to.call_url}>
          <Icon name="phone" /> {t("Call")}
        </a>
      )}
      <a class="button small" href={to.whatsapp_url} target="_blank" rel="noreferrer">
        WhatsApp
      </a>
    </>
  );
}
