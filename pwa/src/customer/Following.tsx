import { useEffect, useState } from "preact/hooks";
import { api } from "../shared/api";
import { t } from "../shared/language";
import { pushState, renewPush, type SaveSubscription, turnOnPush } from "../shared/push";
import { recall, remember, useStore } from "../shared/store";
import { Action } from "../shared/ui/Action";
import { Icon } from "../shared/ui/Icon";
import { obstacleText, TurnOnNotifications } from "../shared/ui/Notifications";

/** Opting in to pushes for one link. Leave to notify is not leave to notify of every job. */
export function Following({ token }: { token: string }) {
  const state = useStore(pushState);
  const key = `following:${token}`;
  const [on, setOn] = useState(Boolean(recall(key)));
  const params = { path: { token } };
  const saving = (wanted: boolean): SaveSubscription => {
    const path = wanted ? "/api/v1/track/{token}/push" : "/api/v1/track/{token}/push/stop";
    return async (body) => {
      await api.POST(path, { params, body });
      remember(key, wanted);
      setOn(wanted);
    };
  };
  useEffect(() => {
    if (on) void renewPush(saving(true));
  }, [token]);

  // Someone with only a link can do nothing about our address or their browser.
  if (state === "insecure" || state === "unsupported") return null;
  const obstacle = obstacleText(state);
  if (obstacle) return <small class="muted link-life no-print">{obstacle}</small>;
  return on && state === "on" ? (
    <section class="card row apart no-print">
      <span>
        <Icon name="bell" /> {t("Notifications are on.")}
      </span>
      <Action look="quiet" run={() => turnOnPush(saving(false))}>
        {t("Turn off")}
      </Action>
    </section>
  ) : (
    <section class="card stack tight no-print">
      <TurnOnNotifications look="primary" save={saving(true)} />
      <small class="muted link-life">
        {t("We will tell you when your lorry sets off, arrives or is late.")}
      </small>
    </section>
  );
}
