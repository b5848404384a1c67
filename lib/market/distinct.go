package market

// distinct drops items that repeat an earlier one, and refuses two that share
// a key, described by keyName, but differ in value.
func distinct[T any, K, V comparable](t *table, items []T, keyName string, split func(T) (K, V, cell)) ([]T, error) {
	var kept []T
	var repeats []cell
	firsts := make(map[K]T, len(items))
	for _, item := range items {
		key, value, source := split(item)
		first, seen := firsts[key]
		if !seen {
			firsts[key], kept = item, append(kept, item)
			continue
		}
		if _, firstValue, firstSource := split(first); value != firstValue {
			return nil, source.fault(ErrConflict, "disagrees with %s on line %d, for the same %s; remove one", quoted(firstSource.text), firstSource.line, keyName)
		}
		repeats = append(repeats, source)
	}
	t.noteCells("dropped", "exact duplicate", repeats)
	return kept, nil
}
