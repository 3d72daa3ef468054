export const invoicePdfPath = (id: number, tickets: boolean) =>
  `/invoices/${id}/pdf${tickets ? "?tickets=true" : ""}`;
