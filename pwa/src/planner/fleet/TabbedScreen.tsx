import type { ComponentChildren } from "preact";
import { Heading, Tabs } from "../../shared/ui/Text";
import { BrokenJobs } from "./BrokenJobs";
import { NextStep } from "./FirstSteps";
import "./fleet.css";

interface Props {
  title: string;
  tabs: [path: string, label: string][];
  children: ComponentChildren;
}

/** The frame of the fleet and settings screens, which says what an edit did to the plans. */
export function TabbedScreen({ title, tabs, children }: Props) {
  return (
    <div class="stack tabbed-screen">
      <Heading title={title} />
      <Tabs tabs={tabs} />
      <BrokenJobs />
      <NextStep />
      {children}
    </div>
  );
}
