import { api, type Model, readAll } from "../shared/api";
import { t } from "../shared/language";
import { dayOf, dayText, momentText, now } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { askFirst } from "../shared/ui/askFirst";
import { Loaded } from "../shared/ui/Loaded";
import { Badge } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { NewToken } from "./NewToken";
import "./logins.css";

type Login = Model["LoginView"];

// In order, since Edge also calls itself Chrome, Chrome calls itself Safari, and Android is Linux.
const BROWSERS = { Edg: "Edge", Firefox: "Firefox", Chrome: "Chrome", Safari: "Safari" };
const SYSTEMS = ["iPhone", "iPad", "Android", "Windows", "Mac", "Linux"];

function deviceText(agent: string): string {
  const browser = Object.entries(BROWSERS).find(([mark]) => agent.includes(mark))?.[1];
  const system = SYSTEMS.find((mark) => agent.includes(mark));
  if (browser && system) return t("{browser} on {system}", { browser, system });
  return system ?? (agent.slice(0, 40) || t("A program"));
}

function Expiry({ at }: { at: string }) {
  const day = dayText(dayOf(at), true);
  if (Date.parse(at) <= now()) return <Badge tone="bad">{t("Expired on {day}", { day })}</Badge>;
  return <small class="muted">{t("Expires on {day}", { day })}</small>;
}

function endQuestion({ name, device }: Login) {
  if (name) {
    const text = t("The program that uses it stops working. This cannot be undone.");
    return { title: t("End the token “{name}”?", { name }), text, yes: t("End it") };
  }
  const title = t("End the sign-in on {device}?", { device: deviceText(device) });
  return { title, text: t("This cannot be undone."), yes: t("End it") };
}

/** A user's signed-in browsers and tokens, for an admin. With no `userId`, one's own. */
export function Logins({ userId }: { userId?: number }) {
  const page = (cursor?: string) =>
    userId
      ? api.GET("/api/v1/users/{user_id}/logins", {
          params: { path: { user_id: userId }, query: { cursor } },
        })
      : api.GET("/api/v1/my/logins", { params: { query: { cursor } } });
  const live = useLive(() => readAll(page), [userId], ["users"]);
  const end = async (login: Login) => {
    if (!(await askFirst(endQuestion(login)))) return;
    await api.DELETE("/api/v1/logins/{login_id}", { params: { path: { login_id: login.id } } });
    live.reload();
  };
  const row = (login: Login) => (
    <div key={login.id} class="row apart login">
      <div>
        <div class="row">
          {login.name ?? deviceText(login.device)}
          {login.read_only && <Badge tone="info">{t("Read-only")}</Badge>}
        </div>
        <div>{login.expires_at && <Expiry at={login.expires_at} />}</div>
        <small class="muted">{t("Last seen {when}", { when: momentText(login.seen_at) })}</small>
      </div>
      {login.is_this_one ? (
        <Badge tone="info">{t("This device")}</Badge>
      ) : (
        <Action look="small danger" run={() => end(login)}>
          {login.name ? t("End token") : t("End sign-in")}
        </Action>
      )}
    </div>
  );
  return (
    <section class="stack tight">
      <h2>{t("Sign-ins and tokens")}</h2>
      <Loaded live={live}>
        {(logins) => (logins.length ? logins.map(row) : <p class="muted">{t("Not signed in.")}</p>)}
      </Loaded>
      {userId && <NewToken userId={userId} onMade={live.reload} />}
    </section>
  );
}
