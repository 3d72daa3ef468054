import { useEffect, useState } from "preact/hooks";
import { api, asApiError, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { momentText, timeText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Badge, Notice } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";

export type Driver = Model["DriverPhones"];
type Phone = Model["PhoneView"];

const QUIET_ZONE = 4;

function deviceName({ device }: Phone): string {
  return /iPhone|iPad|Android/.exec(device)?.[0] ?? t("Browser");
}

export function PhoneSummary({ phones }: { phones: Phone[] }) {
  if (!phones.length) return <Badge tone="warn">{t("Phone not set up")}</Badge>;
  return (
    <div class="row">
      {phones.map(deviceName).join(", ")}
      {!phones.some((phone) => phone.notifications) && (
        <Badge tone="warn">{t("Notifications off")}</Badge>
      )}
    </div>
  );
}

export function PhoneDialog({ driver, onClose }: { driver: Driver; onClose: () => void }) {
  const [issued, setIssued] = useState<{ pairing: Model["PairingView"]; known: number[] }>();
  const issue = async () => {
    const params = { path: { driver_id: driver.id } };
    const pairing = await read(api.POST("/api/v1/drivers/{driver_id}/pairing-code", { params }));
    setIssued({ pairing, known: driver.phones.map(({ id }) => id) });
  };
  useEffect(() => {
    if (!driver.phones.length) issue().catch((error) => toast(asApiError(error).message, "bad"));
  }, []);
  const used = issued && driver.phones.some(({ id }) => !issued.known.includes(id));
  return (
    <Dialog title={t("{name}'s phone", { name: driver.name })} onClose={onClose}>
      {used && <Notice tone="good">{t("The phone is signed in.")}</Notice>}
      {issued && !used && <Code pairing={issued.pairing} />}
      {driver.phones.map((phone) => (
        <SignedIn key={phone.id} phone={phone} />
      ))}
      <Action run={issue}>{t("Make a new code")}</Action>
    </Dialog>
  );
}

function Code({ pairing }: { pairing: Model["PairingView"] }) {
  const { code, link, qr_rows, expires_at } = pairing;
  const squares = qr_rows.flatMap((row, y) =>
    [...row].map((dark, x) => (dark === "1" ? `M${x} ${y}h1v1h-1z` : "")),
  );
  const side = qr_rows.length + 2 * QUIET_ZONE;
  return (
    <div class="stack tight pairing">
      <svg
        viewBox={`${-QUIET_ZONE} ${-QUIET_ZONE} ${side} ${side}`}
        role="img"
        aria-label={t("QR code")}
      >
        <path d={squares.join("")} />
      </svg>
      <p class="one-time-code">{code}</p>
      <p>
        {t("The driver scans this, or opens {address} and types the code.", {
          address: new URL(link).host,
        })}
      </p>
      <p class="muted">{t("It works once, until {time}.", { time: timeText(expires_at) })}</p>
      {!link.startsWith("https:") && (
        <Notice tone="warn">
          {t("This address is not HTTPS. Phones need HTTPS for notifications and to work offline.")}
        </Notice>
      )}
    </div>
  );
}

function SignedIn({ phone }: { phone: Phone }) {
  const [sure, setSure] = useState(false);
  const signOut = async () => {
    await api.DELETE("/api/v1/phones/{login_id}", { params: { path: { login_id: phone.id } } });
    toast(t("The phone is signed out."));
  };
  return (
    <div class="card row apart">
      <div>
        <b>{deviceName(phone)}</b>{" "}
        <Badge tone={phone.notifications ? "good" : "warn"}>
          {phone.notifications ? t("Notifications on") : t("Notifications off")}
        </Badge>
        <p class="muted">{t("Last used {time}", { time: momentText(phone.seen_at) })}</p>
      </div>
      <Action look="danger" run={sure ? signOut : () => setSure(true)}>
        {sure ? t("Yes, sign it out") : t("Sign out")}
      </Action>
    </div>
  );
}
