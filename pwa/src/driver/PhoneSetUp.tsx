import { useState } from "preact/hooks";
import { t } from "../shared/language";
import { installed, onIphone, pushState } from "../shared/push";
import { installOffer } from "../shared/serviceWorker";
import { useStore } from "../shared/store";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { Icon } from "../shared/ui/Icon";
import { Notifications } from "../shared/ui/Notifications";
import { IphoneSteps } from "./IphoneSteps";

/** The way into the guide. The `urgent` one shows only while jobs would arrive in silence. */
export function PhoneSetUp({ urgent }: { urgent?: boolean }) {
  const [open, setOpen] = useState(false);
  const state = useStore(pushState);
  const warning = {
    insecure: t("No notifications: this address is not HTTPS"),
    install: t("Add the app to your Home Screen"),
    unsupported: t("This browser has no notifications"),
    blocked: t("Notifications are blocked"),
    off: t("Set up notifications"),
    on: null,
  }[state];
  return (
    <>
      {urgent && warning && (
        <button type="button" class="notice banner tone-warn" onClick={() => setOpen(true)}>
          <Icon name="bell" />
          <span>{warning}</span>
          <Icon name="forward" />
        </button>
      )}
      {!urgent && (
        <Action look="quiet" run={() => setOpen(true)}>
          {t("Install and notifications")}
        </Action>
      )}
      {open && (
        <Dialog title={t("Set up this phone")} onClose={() => setOpen(false)}>
          <h3>{t("1. Install the app")}</h3>
          <Install />
          <h3>{t("2. Hear of new and changed jobs")}</h3>
          <Notifications />
        </Dialog>
      )}
    </>
  );
}

function Install() {
  const offer = useStore(installOffer);
  if (installed) return <p>{t("The app is installed.")}</p>;
  if (!isSecureContext) return <p>{t("The app can be installed only from an HTTPS address.")}</p>;
  if (onIphone) return <IphoneSteps />;
  if (!offer) {
    return <p>{t("Open the browser's menu, then tap “Install app” or “Add to Home screen”.")}</p>;
  }
  return (
    <Action look="primary" run={() => offer.prompt().finally(() => installOffer.set(null))}>
      <Icon name="download" />
      {t("Install the app")}
    </Action>
  );
}
