import { useEffect, useState } from "preact/hooks";
import { t } from "../../shared/language";

interface Props {
  url: string;
  is_pdf: boolean;
  label: string;
  read: (url: string) => Promise<Blob>;
  /** What to say if it is not on the phone, and cannot be fetched. */
  lacking: string;
}

/** A picture shows here. A PDF is saved to the phone, which opens it. */
export function Scan({ url, is_pdf, label, read, lacking }: Props) {
  const [copy, setCopy] = useState<string | null>();
  const [enlarged, enlarge] = useState(false);
  useEffect(() => {
    const made = read(url).then(URL.createObjectURL, () => null);
    void made.then(setCopy);
    return () => void made.then((address) => address && URL.revokeObjectURL(address));
  }, [url]);
  if (copy === undefined) return <span class="muted">{t("Loading…")}</span>;
  if (copy === null) return <span class="fault">{lacking}</span>;
  if (is_pdf) {
    return (
      <a class="button" href={copy} download={`${label}.pdf`}>
        {t("Open the PDF")}
      </a>
    );
  }
  return (
    <>
      <div class={enlarged ? "scan enlarged" : "scan"} tabIndex={enlarged ? 0 : undefined}>
        <img src={copy} alt={label} />
      </div>
      <button type="button" class="button" onClick={() => enlarge(!enlarged)}>
        {enlarged ? t("Show it whole") : t("Enlarge")}
      </button>
    </>
  );
}
