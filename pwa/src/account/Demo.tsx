import { Redirect, useLocation } from "wouter-preact";
import { api, asApiError, read } from "../shared/api";
import { t } from "../shared/language";
import { roleName } from "../shared/roles";
import { adoptSession, company, type Role } from "../shared/session";
import { Icon, type IconName } from "../shared/ui/Icon";
import { PublicShell } from "../shared/ui/Shell";
import { Heading } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";

export default function Demo() {
  const [, navigate] = useLocation();
  if (!company().demo) return <Redirect to="/" replace />;
  const stepInto = async (role: Role) => {
    try {
      adoptSession(await read(api.POST("/api/v1/demo/session", { body: { role } })));
      navigate("/");
    } catch (error) {
      toast(asApiError(error).message, "bad");
    }
  };
  const parts: [Role, IconName, string][] = [
    ["planner", "board", t("Watch today, and plan tomorrow.")],
    ["driver", "lorry", t("Accept a job and report each step.")],
    ["customer", "person", t("Order a lorry, track it and rate it.")],
    ["sales", "list", t("Take phone orders and look after customers.")],
    ["subcontractor", "handOver", t("Answer offers of work.")],
    ["admin", "settings", t("All of the office, with users and settings.")],
  ];
  return (
    <PublicShell>
      <Heading title={t("Step into a role")} />
      <p class="muted">
        {t(
          "This firm and its people are made up. To see two roles at once, open a private window.",
        )}
      </p>
      <div class="columns" style={{ "--column": "260px" }}>
        {parts.map(([role, icon, words]) => (
          <button key={role} type="button" class="card stack tight" onClick={() => stepInto(role)}>
            <strong>
              <Icon name={icon} /> {roleName(role)}
            </strong>
            <span class="muted">{words}</span>
          </button>
        ))}
      </div>
    </PublicShell>
  );
}
