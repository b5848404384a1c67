// Package provenance lets a public struct remember, out of its users' sight,
// what it was made from. A model fitted to a curve thereby leads a pricer to the
// prepared model that it came from, although the two packages know nothing of
// each other.
package provenance

// A Record is embedded in the struct. It is only a hint, since the struct may have
// been changed since.
type Record struct{ source any }

func (r *Record) record() *Record { return r }

// A Holder is a pointer to a struct that embeds a [Record].
type Holder interface{ record() *Record }

// Set records a source.
func Set(h Holder, source any) { h.record().source = source }

// Of returns the source, or nil.
func Of(h Holder) any { return h.record().source }
