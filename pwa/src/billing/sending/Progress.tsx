export function Progress({ label, done, of }: { label: string; done: number; of: number }) {
  return (
    <div class="bill-progress" role="status">
      {label}
      <progress aria-label={label} value={done} max={of} />
    </div>
  );
}
