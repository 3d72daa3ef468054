import { useEffect, useState } from "preact/hooks";
import { Link, Redirect, useLocation } from "wouter-preact";
import { RingUs } from "../customer/RingUs";
import { forgetJobs, storedEntries } from "../driver/outbox/storage";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { adoptSession, company } from "../shared/session";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { PublicShell } from "../shared/ui/Shell";
import { Heading, Notice } from "../shared/ui/Text";

async function signIn(values: Values) {
  const body = { username: values.text("username"), password: values.text("password") };
  adoptSession(await read(api.POST("/api/v1/session", { body })));
}

/** Clears the stored jobs, and says whether any tap is still unsent. */
async function tidyPhone(): Promise<boolean> {
  await forgetJobs();
  return (await storedEntries()).some(({ owner, sent }) => typeof owner === "number" && !sent);
}

export function SignIn() {
  const [here] = useLocation();
  const [unsent, setUnsent] = useState(false);
  useEffect(() => void tidyPhone().then(setUnsent, console.error), []);
  if (company().demo && here === "/") return <Redirect to="/demo" replace />;
  const byCode = (
    <section key="code" class="card stack">
      <h2>{t("Drivers")}</h2>
      <CodeForm />
    </section>
  );
  const forgot = company().password_reset && (
    <Link href="/reset-password" class="button quiet">
      {t("Forgot your password?")}
    </Link>
  );
  const byPassword = (
    <section key="password" class="card stack">
      <h2>{t("Office, customers and subcontractors")}</h2>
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
      {forgot}
    </section>
  );
  return (
    <PublicShell>
      <Heading title={t("Sign in")} />
      {unsent && (
        <Notice tone="warn">
          {t("Some taps are still on this phone. They are sent when the same driver is back.")}
        </Notice>
      )}
      {matchMedia("(pointer: coarse)").matches ? [byCode, byPassword] : [byPassword, byCode]}
      <RingUs look="quiet" />
    </PublicShell>
  );
}

export function CodeForm({ code }: { code?: string }) {
  const [here, navigate] = useLocation();
  const pair = async (values: Values) => {
    const body = { code: values.text("code") };
    const view = await read(api.POST("/api/v1/pairing", { body }));
    if (!here.startsWith("/jobs")) navigate("/jobs", { replace: true });
    adoptSession(view);
  };
  return (
    <Form submit={pair} action={t("Use the code")}>
      <Field
        name="code"
        label={t("One-time code")}
        hint={t("The office gives you this. You then stay signed in.")}
        value={code}
        autocomplete="one-time-code"
        autocapitalize="characters"
        autocorrect="off"
        spellcheck={false}
        required
      />
    </Form>
  );
}
