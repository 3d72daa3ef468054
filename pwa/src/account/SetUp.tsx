import { useLocation } from "wouter-preact";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { adoptSession } from "../shared/session";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { PublicShell } from "../shared/ui/Shell";
import { Heading, Notice } from "../shared/ui/Text";

export default function SetUp() {
  const [, navigate] = useLocation();
  // After the #, the token reaches no log.
  const token = location.hash.slice(1);
  const submit = async (values: Values) => {
    const body = {
      token,
      company: values.text("company"),
      username: values.text("username"),
      password: values.text("password"),
    };
    adoptSession(await read(api.POST("/api/v1/set-up", { body })));
    navigate("/", { replace: true });
  };
  return (
    <PublicShell>
      <Heading title={t("Set up your company")} />
      {!token && <Notice tone="warn">{t("Open the whole link that the server printed.")}</Notice>}
      <div class="card">
        <Form submit={submit} action={t("Create the admin account")}>
          <Field name="company" label={t("Company name")} required />
          <Field name="username" label={t("User name")} autocomplete="username" required />
          <Field
            name="password"
            label={t("Password")}
            hint={t("At least 8 characters.")}
            type="password"
            autocomplete="new-password"
            required
          />
        </Form>
      </div>
    </PublicShell>
  );
}
