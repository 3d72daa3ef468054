declare module "virtual:zh-Hant-*" {
  const messages: Record<string, string>;
  export default messages;
}
