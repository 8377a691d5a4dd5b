/**
 * A map with a maximum size, so that the kernel's memory stays bounded however long it runs. When the map is full,
 * setting a new key drops the entry that was set longest ago.
 */
export class BoundedMap<K, V> extends Map<K, V> {
  constructor(private readonly maxSize: number) {
    super();
  }

  override set(key: K, value: V): this {
    this.delete(key);
    if (this.size >= this.maxSize) this.delete(this.keys().next().value as K);
    return super.set(key, value);
  }
}
