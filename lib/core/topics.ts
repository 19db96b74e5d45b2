/** Gives `target` the methods of the `topics`: the classes that group its methods in files. */
export function addTopics(target: { prototype: object }, topics: { prototype: object }[]): void {
  for (const { prototype } of topics) {
    const { constructor: _, ...methods } = Object.getOwnPropertyDescriptors(prototype);
    Object.defineProperties(target.prototype, methods);
  }
}
