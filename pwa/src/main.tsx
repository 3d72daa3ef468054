import { render } from "preact";
import { App } from "./App";
import { storedJobs } from "./driver/outbox/storage";
import { loadLanguage } from "./shared/language";
import { pagesFor } from "./shared/pages";
import { startPush } from "./shared/push";
import { startServiceWorker } from "./shared/serviceWorker";
import { me, refreshSession } from "./shared/session";
import { momentText, now } from "./shared/time";
import { loadScreen } from "./shared/ui/Lazy";
import "./shared/wallets";
import "./shared/styles/tokens.css";
import "./shared/styles/base.css";
import "./shared/styles/controls.css";
import "./shared/styles/blocks.css";
import "./shared/styles/shell.css";

/** A driver's first drawing is of their job: on a slow phone each earlier one costs as much. */
function prepareJobs(): Promise<void> | undefined {
  const jobs = pagesFor("driver").find(({ path }) => path === "/jobs");
  if (me()?.role !== "driver" || !jobs) return;
  if (location.pathname === "/") history.replaceState(null, "", jobs.path);
  const loading = loadScreen(jobs);
  // The first use of the storage and of a date formatter is slow, so both go while files load.
  storedJobs(me()?.id ?? 0).catch(() => {});
  setTimeout(() => momentText(now()));
  return loading;
}

// The stored session draws the first screen, so a start with no signal waits for nothing.
const preparing = prepareJobs();
if (!preparing) void refreshSession();
startServiceWorker();
startPush();
void Promise.allSettled([loadLanguage(), preparing]).then(() => {
  render(<App />, document.getElementById("app") as HTMLElement);
  if (preparing) setTimeout(refreshSession, 100);
});
