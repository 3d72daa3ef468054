export function startServiceWorker(): void {
  // Plain HTTP has none.
  navigator.serviceWorker?.register("/sw.js").catch(console.error);
}
