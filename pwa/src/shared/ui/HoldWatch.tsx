import { useEffect, useState } from "preact/hooks";

/** A holder hears of a hold on whichever screen is open. The office never loads the code. */
export function HoldWatch({ owner }: { owner: number }) {
  const [jobs, setJobs] = useState<typeof import("../../driver/Jobs")>();
  useEffect(() => void import("../../driver/Jobs").then(setJobs, console.error), []);
  return jobs ? <jobs.HoldAlarm key={owner} owner={owner} /> : null;
}
