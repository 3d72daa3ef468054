const PAUSE_MS = 500;

/** Await it before closing a dialog, or a second tap lands on the job's step underneath. */
export const outlastDoubleTap = () => new Promise((resume) => setTimeout(resume, PAUSE_MS));
