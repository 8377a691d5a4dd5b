/**
 * A memento saves the state of one part of the session, so that it can be restored later. `%undo` and the expressions
 * of commands use them. Restoring only goes backward: once an older memento has been restored, newer ones are invalid.
 */

export interface Memento {
  /** If two mementos have identical keys, nothing that a user would call a change happened between them. */
  readonly changeKeys: readonly unknown[];
  readonly restore: () => void;
}

/** Makes one memento out of several. */
export function combine(mementos: readonly (Memento | undefined)[]): Memento {
  return {
    changeKeys: mementos.flatMap((each) => each?.changeKeys ?? []),
    restore: () => mementos.forEach((each) => each?.restore()),
  };
}

/** Wraps a memento so that it is still restored, but a difference in it does not count as a change for `%undo`. */
export const untracked = ({ restore }: Memento): Memento => ({ changeKeys: [], restore });

/** Saves the named fields of an object, or all its fields if none is named. The copy is shallow. */
export function saveFields<T extends object>(object: T, ...keys: (keyof T)[]): Memento {
  const names = keys.length > 0 ? keys : (Object.keys(object) as (keyof T)[]);
  const values = names.map((name) => object[name]);
  return { changeKeys: values, restore: () => names.forEach((name, at) => (object[name] = values[at])) };
}

/** Saves the entries of a map or set. */
export function saveContents<K, V>(collection: Map<K, V> | Set<K>): Memento {
  const entries = [...collection.entries()];
  function restore(): void {
    collection.clear();
    for (const [key, value] of entries) {
      if (collection instanceof Set) collection.add(key);
      else collection.set(key, value as V);
    }
  }
  return { changeKeys: entries.flat(), restore };
}

/** Saves a list or set that only ever grows at its end. Restoring cuts it back, so nothing needs copying. */
export function saveLength<T>(collection: T[] | Set<T>): Memento {
  const size = collection instanceof Set ? collection.size : collection.length;
  function restore(): void {
    if (!(collection instanceof Set)) collection.length = size;
    else if (collection.size > size) for (const item of [...collection].slice(size)) collection.delete(item);
  }
  return { changeKeys: [size], restore };
}
