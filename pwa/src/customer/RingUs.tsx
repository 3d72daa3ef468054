import { linksOf } from "../driver/Call";
import { t } from "../shared/language";
import { company } from "../shared/session";
import { Icon } from "../shared/ui/Icon";

/** The firm's numbers, to read and to tap. Nothing if it has none. */
export function RingUs({ look = "" }: { look?: string }) {
  return (
    <>
      {linksOf(company()).map(({ number, url }) => (
        <a key={url} class={`button no-print ${look}`} href={url}>
          <Icon name="phone" />
          {t("Ring us on {phone}", { phone: number })}
        </a>
      ))}
    </>
  );
}
