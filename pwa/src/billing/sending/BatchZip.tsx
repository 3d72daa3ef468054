import { useEffect, useRef, useState } from "preact/hooks";
import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { today } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { fetchFile, saveBlob } from "../../shared/ui/Downloads";
import { Icon } from "../../shared/ui/Icon";
import { invoicePdfPath } from "./files";
import { Progress } from "./Progress";
import { type Zipped, zip } from "./zip";

/** One is read from the database while another is drawn. */
const AT_ONCE = 2;

type Props = { items: Model["BatchItemView"][]; tickets: boolean };

/** Fetches each PDF and zips them here, so that the server keeps nothing between requests. */
export function BatchZip({ items, tickets }: Props) {
  const [progress, setProgress] = useState<{ done: number; of: number }>();
  const stop = useRef(() => {});
  useEffect(() => () => stop.current(), []);

  const download = async () => {
    const [waiting, files] = [[...items], [] as Zipped[]];
    let stopped = false;
    stop.current = () => {
      stopped = true;
    };
    const show = () => stopped || setProgress({ done: files.length, of: items.length });
    const fetchRest = async () => {
      for (let item = waiting.shift(); item && !stopped; item = waiting.shift()) {
        const response = await fetchFile(invoicePdfPath(item.id, tickets));
        files.push({ name: item.file_name, bytes: new Uint8Array(await response.arrayBuffer()) });
        show();
      }
    };
    try {
      show();
      await Promise.all(Array.from({ length: AT_ONCE }, fetchRest));
      if (!stopped) saveBlob(zip(files), `invoices-${today()}.zip`);
    } finally {
      stopped = true;
      setProgress(undefined);
    }
  };

  return (
    <>
      <Action run={download}>
        <Icon name="download" />
        {t("Download all as one zip")}
      </Action>
      {progress && <Progress label={t("PDFs made: {done} of {of}", progress)} {...progress} />}
    </>
  );
}
