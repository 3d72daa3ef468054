import { Link } from "wouter-preact";
import { t } from "../../shared/language";

/** For the screen that lists a kind's records. */
export function ImportLink({ kind, look = "" }: { kind: string; look?: string }) {
  return (
    <Link href={`/sheets?kind=${kind}`} class={`button no-print ${look}`}>
      {t("Import")}
    </Link>
  );
}
