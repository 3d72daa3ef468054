import { useState } from "preact/hooks";
import { SignIn } from "../../account/SignIn";
import { RingUs } from "../../customer/RingUs";
import { api } from "../../shared/api";
import { t } from "../../shared/language";
import { me } from "../../shared/session";
import { today } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Field, NotesField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { PublicShell, Shell } from "../../shared/ui/Shell";
import { Empty, Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import "./quotes.css";

export default function Ask() {
  const live = useLive(() => api.GET("/api/v1/ask"), [], []);
  const [phone, setPhone] = useState<string>();
  if (live.error?.status === 404) return <Absent />;
  return (
    <PublicShell>
      <Loaded live={live}>
        {() =>
          phone ? (
            <section class="card" role="status">
              <Empty icon="check" title={t("Thank you. We have your request.")}>
                {t("We will contact you on {phone} with a price. Nothing is booked yet.", {
                  phone,
                })}
                <Action run={() => setPhone(undefined)}>{t("Ask about another job")}</Action>
              </Empty>
            </section>
          ) : (
            <AskForm onSent={setPhone} />
          )
        }
      </Loaded>
      <RingUs />
    </PublicShell>
  );
}

/** What any address with no page shows. */
function Absent() {
  if (!me()) return <SignIn />;
  return (
    <Shell>
      <Empty title={t("There is no such page for your account.")} />
    </Shell>
  );
}

function AskForm({ onSent }: { onSent: (phone: string) => void }) {
  const send = async (values: Values) => {
    const body = {
      load: values.text("load"),
      lift_t: values.number("lift_t"),
      day: values.optional("day"),
      pickup: values.optional("pickup"),
      dropoff: values.text("dropoff"),
      details: values.optional("details"),
      name: values.text("name"),
      phone: values.text("phone"),
      company: values.optional("company"),
      email: values.optional("email"),
    };
    await api.POST("/api/v1/ask", { body });
    onSent(body.phone);
  };
  const optional = (label: string) => t("{label} (optional)", { label });
  return (
    <>
      <Heading title={t("Ask for a price")} />
      <div class="card ask">
        <Form submit={send} action={t("Send request")} draft="ask">
          <Field
            name="load"
            label={t("What is the load?")}
            placeholder={t("Such as steel or machinery")}
            maxLength={120}
            required
          />
          <Field
            name="dropoff"
            label={t("Where is it going?")}
            placeholder={t("A town or an address")}
            maxLength={300}
            required
          />
          <Field name="pickup" label={optional(t("Collect from"))} maxLength={300} />
          <div class="columns">
            <Field name="lift_t" label={optional(t("Tonnes"))} inputMode="decimal" />
            <Field name="day" type="date" label={optional(t("Day"))} min={today()} />
          </div>
          <div class="columns">
            <Field
              name="name"
              label={t("Your name")}
              autocomplete="name"
              maxLength={120}
              required
            />
            <Field
              name="phone"
              type="tel"
              label={t("Phone")}
              autocomplete="tel"
              maxLength={120}
              required
            />
          </div>
          <details>
            <summary>{t("Company, e-mail and details")}</summary>
            <div class="stack">
              <Field name="company" label={t("Company")} autocomplete="organization" />
              <Field name="email" type="email" label={t("E-mail")} autocomplete="email" />
              <NotesField
                name="details"
                label={t("Details")}
                hint={t("Such as the reach, the way in, or how many days.")}
              />
            </div>
          </details>
        </Form>
      </div>
    </>
  );
}
