/** A map that keeps only the entries that were set last, so that a kernel can run for ever. */
export class Recent<K, V> extends Map<K, V> {
  constructor(private readonly most: number) {
    super();
  }

  override set(key: K, value: V): this {
    this.delete(key);
    if (this.size >= this.most) this.delete(this.keys().next().value as K);
    return super.set(key, value);
  }
}
