import { Redirect, useLocation } from "wouter-preact";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { adoptSession, company } from "../shared/session";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { PublicShell } from "../shared/ui/Shell";
import { Heading } from "../shared/ui/Text";

async function signIn(values: Values) {
  const body = { username: values.text("username"), password: values.text("password") };
  adoptSession(await read(api.POST("/api/v1/session", { body })));
}

export function SignIn() {
  const [here] = useLocation();
  if (company().demo && here === "/") return <Redirect to="/demo" replace />;
  return (
    <PublicShell>
      <Heading title={t("Sign in")} />
      <div class="card">
        <Form submit={signIn} action={t("Sign in")}>
          <Field
            name="username"
            label={t("User name")}
            autocomplete="username"
            autocapitalize="none"
            required
          />
          <Field
            name="password"
            label={t("Password")}
            type="password"
            autocomplete="current-password"
            required
          />
        </Form>
      </div>
    </PublicShell>
  );
}
