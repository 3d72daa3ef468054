import { useEffect, useState } from "preact/hooks";
import { Link, useLocation } from "wouter-preact";
import { RingUs } from "../customer/RingUs";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { adoptSession, company } from "../shared/session";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { PublicShell } from "../shared/ui/Shell";
import { Heading, Notice } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";
import { NewPasswordField } from "./Password";

// After the #, the token reaches no log.
const tokenInLink = () => location.hash.slice(1);

export default function ResetPassword() {
  const [token, setToken] = useState(tokenInLink);
  // The link may be opened in the tab that asked for it, which loads nothing.
  useEffect(() => {
    const follow = () => setToken(tokenInLink());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return (
    <PublicShell>
      <Heading title={token ? t("Choose a new password") : t("Forgot your password?")} />
      <div class="card stack">
        {token ? <Choose key={token} token={token} /> : <Ask />}
        {token ? (
          <a href="/reset-password" class="button quiet">
            {t("Ask for a new link")}
          </a>
        ) : (
          <Link href="/" class="button quiet">
            {t("Back to sign-in")}
          </Link>
        )}
      </div>
      <RingUs look="quiet" />
    </PublicShell>
  );
}

function Ask() {
  const [asked, setAsked] = useState<string>();
  const ask = async (values: Values) => {
    const username = values.text("username");
    await api.POST("/api/v1/password-resets", { body: { username } });
    setAsked(username);
  };
  if (asked || !company().password_reset) {
    return (
      <Notice tone="info">
        {asked
          ? t(
              "If “{name}” is a customer's account with an e-mail address, a link is on its way. If none comes, look in your junk mail or ask the office.",
              { name: asked },
            )
          : t("Ask the office for a new password.")}
      </Notice>
    );
  }
  return (
    <Form submit={ask} action={t("Mail me a link")}>
      <p class="muted">
        {t("Customers get a link by e-mail. Everyone else asks the office for a new password.")}
      </p>
      <Field
        name="username"
        label={t("User name")}
        autocomplete="username"
        autocapitalize="none"
        required
      />
    </Form>
  );
}

function Choose({ token }: { token: string }) {
  const [, navigate] = useLocation();
  const choose = async (values: Values) => {
    const body = { token, password: values.text("password") };
    const view = await read(api.POST("/api/v1/password-resets/use", { body }));
    navigate("/", { replace: true });
    adoptSession(view);
    toast(t("Your password is changed, and your other devices are signed out."));
  };
  return (
    <Form submit={choose} action={t("Set the password")}>
      <NewPasswordField label={t("New password")} />
    </Form>
  );
}
