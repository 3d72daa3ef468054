import { ApiError, api } from "../api";
import { t } from "../language";
import { type PushState, pushState, type SaveSubscription, turnOnPush } from "../push";
import { useStore } from "../store";
import { Action } from "./Action";
import { Icon } from "./Icon";
import { Notice } from "./Text";
import { toast } from "./Toasts";

export function obstacleText(state: PushState): string | undefined {
  const texts: Partial<Record<PushState, string>> = {
    insecure: t(
      "This address is not HTTPS, so there are no notifications and the app cannot open without signal. Ask the office for an https:// address.",
    ),
    install: t(
      "An iPhone shows notifications only from the Home Screen. Tap Share, then “Add to Home Screen”, and open it from there.",
    ),
    unsupported: t("This browser has no notifications. Use Chrome, or Safari on an iPhone."),
    blocked: t(
      "Notifications are blocked. Allow them for this app in your phone's or browser's settings.",
    ),
  };
  return texts[state];
}

export function TurnOnNotifications({ save, look }: { save?: SaveSubscription; look?: string }) {
  const run = () =>
    turnOnPush(save).catch((error) => {
      if (error instanceof ApiError) throw error;
      toast(t("Notifications could not be turned on. Check your signal and try again."), "bad");
    });
  return (
    <Action look={look} run={run}>
      <Icon name="bell" />
      {t("Turn on notifications")}
    </Action>
  );
}

async function sendTest() {
  await api.POST("/api/v1/my/test-notification");
  toast(t("Sent. It should show in a few seconds."));
}

/** The signed-in user's notifications on this device. */
export function Notifications() {
  const state = useStore(pushState);
  const obstacle = obstacleText(state);
  if (obstacle) return <Notice tone="warn">{obstacle}</Notice>;
  if (state === "off") return <TurnOnNotifications look="primary" />;
  return (
    <div class="row apart">
      <span>{t("Notifications are on.")}</span>
      <Action run={sendTest}>{t("Send a test notification")}</Action>
    </div>
  );
}
