import { useEffect } from "preact/hooks";
import { RingUs } from "../customer/RingUs";
import { keepFiles } from "../driver/files/folder";
import { LinkedJob } from "../driver/LinkedJob";
import { api, asApiError, read } from "../shared/api";
import { moneyText } from "../shared/format";
import { follow } from "../shared/hints";
import { t } from "../shared/language";
import { recall, remember } from "../shared/store";
import { Loaded } from "../shared/ui/Loaded";
import { PublicShell } from "../shared/ui/Shell";
import { Empty, Heading, Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { Crew, isNamed } from "./Crew";
import { HandBack } from "./HandBack";
import { type Offer, OfferCard, OfferHead } from "./OfferCard";

const jobPath = (token: string) => `/api/v1/offer/${token}/job`;

/** An accepted offer is kept on the phone, so that its job still opens with no signal. */
async function load(token: string): Promise<Offer> {
  const key = `offer:${token}`;
  try {
    const offer = await read(api.GET("/api/v1/offer/{token}", { params: { path: { token } } }));
    if (offer.has_job) remember(key, offer);
    return offer;
  } catch (error) {
    const { status } = asApiError(error);
    if (status === 404) void keepFiles(jobPath(token), []);
    const kept = status === 0 && recall<Offer>(key);
    if (!kept) throw error;
    return kept;
  }
}

/** A hold must be read and acknowledged, whether or not a crew has been named. */
const showsJob = (offer: Offer) => isNamed(offer) || Boolean(offer.hold);

function endingText({ state }: Offer): string {
  if (state === "declined") return t("You declined this offer. Thank you for answering.");
  if (state === "handed_back") return t("You handed this job back. Do not send a lorry.");
  if (state === "timed_out") return t("The time to answer is up. Ring us if you can still do it.");
  if (state === "stopped")
    return t("This offer ended because all work stopped. Do not send a lorry.");
  return t("This job is no longer on offer. Do not send a lorry.");
}

export default function OfferLink({ token }: { token: string }) {
  const live = useLive(() => load(token), [token], ["offers", "jobs"]);
  useEffect(() => {
    follow(token);
    return () => follow(undefined);
  }, [token]);
  const params = { path: { token } };
  const job = <LinkedJob key="job" base={jobPath(token)} />;

  const open = (offer: Offer) => (
    <>
      <Heading title={t("A job for {name}", { name: offer.subcontractor })} />
      <OfferCard
        offer={offer}
        answer={(body) =>
          api.POST("/api/v1/offer/{token}/answer", { params, body }).finally(live.reload)
        }
      />
    </>
  );

  const accepted = (offer: Offer) => (
    <>
      <Heading title={t("Job {ref} is yours", { ref: offer.ref })} />
      {(isNamed(offer) || !offer.hold) && (
        <div class={isNamed(offer) ? "card" : "card stack"}>
          {isNamed(offer) ? (
            // Folded away, since the customer signs on this page.
            <details>
              <summary>{t("Agreed price")}</summary>
              <p>{moneyText(offer.price, offer.old_currency)}</p>
            </details>
          ) : (
            <OfferHead offer={offer} />
          )}
          <Crew
            crew={offer}
            save={(body) =>
              api.PUT("/api/v1/offer/{token}/crew", { params, body }).then(live.reload)
            }
          />
        </div>
      )}
      {showsJob(offer) ? (
        job
      ) : (
        <HandBack
          offer={offer}
          run={() => api.POST("/api/v1/offer/{token}/hand-back", { params }).finally(live.reload)}
        />
      )}
    </>
  );

  const ended = (offer: Offer) => (
    <>
      <Heading title={t("This offer has ended")} />
      <Notice tone="warn">{endingText(offer)}</Notice>
      {offer.has_job && (showsJob(offer) || offer.state !== "handed_back") ? (
        job
      ) : (
        <div class="card">
          <OfferHead offer={offer} />
        </div>
      )}
    </>
  );

  const page = (offer: Offer) => {
    if (offer.state === "open") return open(offer);
    return offer.state === "accepted" ? accepted(offer) : ended(offer);
  };

  const atWork = live.data?.state === "accepted" && showsJob(live.data);
  return (
    <PublicShell>
      {live.error?.status === 404 ? (
        <Empty icon="clock" title={live.error.message} />
      ) : (
        <Loaded live={live}>{page}</Loaded>
      )}
      {!atWork && <RingUs look="quiet" />}
    </PublicShell>
  );
}
