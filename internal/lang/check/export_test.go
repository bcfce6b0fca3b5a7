package check

import "reflect"

// Restored returns the checker as the cache would start its next check with it, if the cache has a snapshot.
func (cache *Cache) Restored() (checker reflect.Value, ok bool) {
	if cache.afterImports == nil {
		return reflect.Value{}, false
	}
	return reflect.ValueOf(cache.afterImports.restore()), true
}
