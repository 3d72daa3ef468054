import { Loaded } from "../shared/ui/Loaded";
import { HoldAlarm } from "./HoldAlarm";
import { JobPanel } from "./JobPanel";
import { OutboxStatus } from "./OutboxStatus";
import { logbookOf } from "./outbox/Logbook";
import { useJobs } from "./outbox/merging";

/** One job for someone with no account. `base` gives it, and takes its events and photos. */
export function LinkedJob({ base }: { base: string }) {
  const logbook = logbookOf(base);
  const live = useJobs(logbook);
  return (
    <div class="stack driver">
      <div class="row">
        <OutboxStatus logbook={logbook} />
      </div>
      <Loaded live={{ ...live, data: live.data?.[0] }}>
        {(job) => <JobPanel logbook={logbook} job={job} />}
      </Loaded>
      <HoldAlarm owner={base} />
    </div>
  );
}
