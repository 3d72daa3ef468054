import { CodeForm } from "../account/SignIn";
import { t } from "../shared/language";
import { installed, onIphone } from "../shared/push";
import { PublicShell } from "../shared/ui/Shell";
import { Heading } from "../shared/ui/Text";
import { IphoneSteps } from "./IphoneSteps";

/** Where the QR code leads. An installed iPhone app shares nothing with Safari, so it goes first. */
export default function Pair() {
  const code = location.hash.slice(1);
  const form = <CodeForm code={code} />;
  return (
    <PublicShell>
      <Heading title={t("Set up this phone")} />
      {onIphone && !installed && isSecureContext ? (
        <>
          <div class="card stack">
            <p>{t("Note this code. It works once, so keep it for the installed app.")}</p>
            <p class="one-time-code">{code}</p>
            <IphoneSteps />
          </div>
          <details>
            <summary>{t("Use Safari instead, without notifications")}</summary>
            {form}
          </details>
        </>
      ) : (
        <div class="card">{form}</div>
      )}
    </PublicShell>
  );
}
