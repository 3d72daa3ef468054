import { linksOf, type Phone } from "../driver/Call";

/** The text as it was typed, with each number in it a link. */
export function PhoneLink({ phone, phone_links }: Phone) {
  let rest = phone?.normalize("NFKC") ?? "";
  const parts = linksOf({ phone, phone_links }).flatMap(({ number, url }) => {
    const [before, ...after] = rest.split(number);
    rest = after.join(number);
    return [
      before,
      <a key={url} href={url}>
        {number}
      </a>,
    ];
  });
  return (
    <span>
      {parts}
      {rest}
    </span>
  );
}
