import { t } from "../../shared/language";
import { Icon } from "../../shared/ui/Icon";

interface Props {
  to: { call_url: string | null; whatsapp_url: string };
  onUse?: () => void;
}

export function Reach({ to, onUse }: Props) {
  return (
    <>
      {to.call_url && (
        <a class="button small" href={to.call_url} onClick={onUse}>
          <Icon name="phone" /> {t("Call")}
        </a>
      )}
      <a
        class="button small"
        href={to.whatsapp_url}
        target="_blank"
        rel="noreferrer"
        onClick={onUse}
      >
        WhatsApp
      </a>
    </>
  );
}
