/** Where the module's own tables end and arenas may begin. */
export function heapBase(): usize {
  return __heap_base;
}
