export const dial = (phone: string): string => `tel:${phone.replace(/[^\d+]/g, "")}`;

export function PhoneLink({ phone }: { phone: string }) {
  return <a href={dial(phone)}>{phone}</a>;
}
