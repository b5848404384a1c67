// Package provenance lets a public struct remember, out of its users' sight, a model
// that it equalled. A model fitted to a curve thereby leads a pricer to what has been
// compiled for it, although the two packages know nothing of each other.
package provenance

import "sync/atomic"

// A Record is embedded in the struct. It is only a hint, since the struct may have
// been changed since. Copies of the struct share it.
type Record struct{ source *atomic.Pointer[any] }

func (r *Record) record() *Record { return r }

// A Holder is a pointer to a struct that embeds a [Record].
type Holder interface{ record() *Record }

// Start gives a struct a record of its own.
func Start(h Holder, source any) {
	h.record().source = new(atomic.Pointer[any])
	Replace(h, source)
}

// Replace changes the source in a record that was started. It is safe for concurrent use.
func Replace(h Holder, source any) {
	if cell := h.record().source; cell != nil {
		cell.Store(new(source))
	}
}

// Of returns the source, or nil.
func Of(h Holder) any {
	if cell := h.record().source; cell != nil {
		return *cell.Load()
	}
	return nil
}
