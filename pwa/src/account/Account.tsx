import { Link, useLocation } from "wouter-preact";
import { t } from "../shared/language";
import { PLANNERS, roleName } from "../shared/roles";
import { company, me, signOut } from "../shared/session";
import { Action } from "../shared/ui/Action";
import { LanguageSwitch } from "../shared/ui/LanguageSwitch";
import { Facts, Heading } from "../shared/ui/Text";
import { Logins } from "./Logins";
import { OutOfHours } from "./OutOfHours";
import { ChangePassword } from "./Password";

export default function Account() {
  const [, navigate] = useLocation();
  const user = me();
  return (
    <div class="narrow stack">
      <Heading title={t("Account")} />
      <div class="card stack">
        <Facts
          items={[
            [t("User name"), user?.username],
            [t("Role"), user && roleName(user.role)],
            [t("Name"), user?.acts_for],
          ]}
        />
        <div class="row">
          <LanguageSwitch />
          <ChangePassword />
          {company().demo && (
            <Link href="/demo" class="button">
              {t("Try another role")}
            </Link>
          )}
          <Action look="danger" run={() => signOut().then(() => navigate("/"))}>
            {t("Sign out")}
          </Action>
        </div>
      </div>
      {user && PLANNERS.includes(user.role) && <OutOfHours />}
      <div class="card">
        <Logins />
      </div>
    </div>
  );
}
