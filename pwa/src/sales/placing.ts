import { ApiError, api, asApiError, newId, read, WENT_BACK } from "../shared/api";
import { dropDraft, keepDraft, readDraft } from "../shared/drafts";
import { t } from "../shared/language";
import { askFirst } from "../shared/ui/askFirst";
import type { Body, HireTerms } from "./orderBody";
import type { Order } from "./parts";

/**
 * Makes one order or hire of a draft, however often it is sent. Until a try is answered, its
 * Idempotency-Key is stored beside the draft, and so outlives the page.
 */
export class Placing {
  /** An earlier page sent this draft, and had no answer. */
  readonly resumed: boolean;
  private readonly name: string;
  private unanswered?: string;

  constructor(draft: string) {
    this.name = `${draft}:sent`;
    this.unanswered = readDraft(this.name)?.key?.[0];
    this.resumed = Boolean(this.unanswered);
  }

  async place(body: Body, hire?: HireTerms): Promise<Order[]> {
    const earlier = this.unanswered;
    const key = earlier ?? newId();
    this.unanswered = key;
    keepDraft(this.name, { key: [key] });
    try {
      const headers = { "Idempotency-Key": key };
      const orders = hire
        ? (await read(api.POST("/api/v1/hires", { body: { ...hire, order: body }, headers })))
            .orders
        : [await read(api.POST("/api/v1/orders", { body, headers }))];
      this.forget();
      return orders;
    } catch (error) {
      const { status, code } = asApiError(error);
      if (code === "key-reused") return this.placeAnother(body, hire);
      // A refusal settles this try, but not one before it.
      if (!earlier && status >= 400 && status < 500) this.forget();
      throw error;
    }
  }

  forget(): void {
    this.unanswered = undefined;
    dropDraft(this.name);
  }

  /** An earlier try arrived, and the form has been changed since. */
  private async placeAnother(body: Body, hire?: HireTerms): Promise<Order[]> {
    const text = t("Your first try did place the order. Open it from Orders to change it.");
    const question = { title: t("Place a second order?"), text, yes: t("Place a second order") };
    if (!(await askFirst(question))) throw new ApiError(409, WENT_BACK, text);
    this.forget();
    return this.place(body, hire);
  }
}
